#include "linker/elf/provided.h"

#include <algorithm>
#include <array>

#include "linker/words.h"

namespace bc::linker::elf {
namespace {

struct Bounds {
    Region region;
    std::string_view starts;
    std::string_view ends;
};

constexpr auto bounds = std::to_array<Bounds>({
    {Region::stubs, "", "etext _etext __etext"},
    {Region::constructors, "__init_array_start __preinit_array_start __preinit_array_end",
     "__init_array_end"},
    {Region::destructors, "__fini_array_start", "__fini_array_end"},
    {Region::slots, "_GLOBAL_OFFSET_TABLE_", ""},
    {Region::data, "__data_start data_start __dso_handle", ""},
    {Region::zeros, "__bss_start edata _edata", "end _end"},
});

constexpr std::string_view names_of_base = "__ehdr_start __executable_start";

// The section whose start or end the symbol asks for by name, or nothing.
std::string_view section_in(std::string_view symbol) {
    for (const std::string_view prefix : {"__start_", "__stop_"}) {
        if (symbol.starts_with(prefix)) return symbol.substr(prefix.size());
    }
    return {};
}

bool has_section(const Program& program, std::string_view name) {
    for (const Unit& unit : program.units()) {
        for (size_t index = 0; index < unit.discarded.size(); ++index) {
            const objfile::Section& section = unit.object->sections[objfile::SectionId(index)];
            if (section.name == name && !unit.discarded[index] && !is_thread_local(section.kind)) {
                return true;
            }
        }
    }
    return false;
}

}  // namespace

bool provides(std::string_view symbol, const Program& program) {
    if (symbol.empty()) return false;
    if (is_c_identifier(section_in(symbol))) return has_section(program, section_in(symbol));
    const bool is_static = program.options().kind == OutputKind::static_executable;
    if (has_word(is_static ? "__rela_iplt_start __rela_iplt_end" : "_DYNAMIC", symbol)) return true;
    return has_word(names_of_base, symbol) || std::ranges::any_of(bounds, [&](const Bounds& each) {
               return has_word(each.starts, symbol) || has_word(each.ends, symbol);
           });
}

uint64_t provided_address(std::string_view symbol, const Layout& layout, uint64_t base) {
    if (has_word(names_of_base, symbol)) return base;
    for (const Bounds& each : bounds) {
        if (has_word(each.starts, symbol)) return layout[each.region].address;
        if (has_word(each.ends, symbol)) return layout[each.region].end();
    }
    if (symbol == "_DYNAMIC") return layout.find(".dynamic")->address;
    if (symbol == "__rela_iplt_start") return layout.find(".rela.dyn")->address;
    if (symbol == "__rela_iplt_end") return layout.find(".rela.dyn")->end();
    const OutputSection& section = *layout.find(section_in(symbol));
    return symbol.starts_with("__start_") ? section.address : section.end();
}

}  // namespace bc::linker::elf
