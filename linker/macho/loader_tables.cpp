#include "linker/macho/loader_tables.h"

#include <algorithm>

#include "linker/macho/platform.h"
#include "support/error.h"

namespace bc::linker::macho {

using namespace objfile::macho;
using objfile::store;

LoaderTables::LoaderTables(Image& image)
    : image_(image), descriptors_(image.layout().named(Region::data, descriptors_name)) {
    const auto note = [&](SymbolRef symbol) {
        if (is_thread_local(symbol)) variables_.emplace_back(symbol.unit, symbol.symbol);
    };
    for (const Slot& slot : image.slots().slots()) note(slot.symbol);
    for (const Global& global : image.program().globals()) {
        if (global.exported) note(global.symbol);
    }
    std::ranges::sort(variables_);
    variables_.erase(std::unique(variables_.begin(), variables_.end()), variables_.end());
    descriptors_.extend(variables_.size() * sizeof(ThreadDescriptor), 8);
}

bool LoaderTables::is_thread_local(SymbolRef symbol) const {
    const OutputSection* section = image_.section_of(symbol);
    return section && section->is_thread_local();
}

uint64_t LoaderTables::outward_address(SymbolRef symbol) const {
    if (!is_thread_local(symbol)) return image_.address_of(symbol);
    const auto found = std::ranges::lower_bound(variables_, std::pair(symbol.unit, symbol.symbol));
    return descriptors_.address + (found - variables_.begin()) * sizeof(ThreadDescriptor);
}

Place LoaderTables::place_of(uint64_t address) const {
    for (size_t index = 0; index < segments_.size(); ++index) {
        const Segment& segment = segments_[index].header;
        if (address - segment.address < segment.memory_size) {
            return {static_cast<uint8_t>(index), address - segment.address};
        }
    }
    internal_error("an address lies in no segment");
}

uint32_t LoaderTables::number_of(std::string_view library) const {
    const std::vector<std::string_view>& libraries = image_.program().libraries();
    const auto found = std::ranges::find(libraries, library);
    return found == libraries.end() ? 0 : static_cast<uint32_t>(found - libraries.begin()) + 1;
}

void LoaderTables::fix_up(uint64_t address, SymbolRef symbol, int32_t addend) {
    if (const Global* global = image_.program().imported(symbol)) {
        bindings_.push_back({place_of(address), global->name, number_of(global->import.library),
                             addend, !global->required});
    } else if (image_.moves(symbol)) {
        rebases_.push_back(place_of(address));
    }
}

void LoaderTables::make(std::span<const LoadedSegment> segments) {
    segments_ = segments;
    image_.for_each_pointer([&](uint64_t address, SymbolRef symbol, int32_t addend) {
        fix_up(address, symbol, addend);
    });
    for (const Slot& slot : image_.slots().slots()) {
        if (slot.kind == Referent::tlv_slot) fix_up(image_.address_of(slot), slot.symbol, 0);
    }
    for (const auto& [unit, symbol] : variables_) {
        bindings_.push_back({place_of(outward_address({unit, symbol})), thread_descriptor_getter,
                             number_of(system_library)});
    }

    const uint64_t start = segments.back().header.file_offset;
    const auto add_table = [&](const std::vector<uint8_t>& table) -> Extent {
        if (table.empty()) return {};
        return {static_cast<uint32_t>(start + bytes_.put_all(table)),
                static_cast<uint32_t>(table.size())};
    };
    command_.rebases = add_table(encode_rebases(rebases_));
    command_.bindings = add_table(encode_bindings(bindings_));
    if (!image_.options().strip) list_internal_symbols();
    command_.exports = add_table(encode_exports(list_exports()));
    list_imports();
    symbols_.write(bytes_, start);
}

void LoaderTables::list_internal_symbols() {
    const Program& program = image_.program();
    image_.for_each_definition([&](SymbolRef symbol, const OutputSection& section) {
        const Global* global = program.global(symbol);
        if (global && global->exported) return;
        symbols_.add({.type = symbol_flag::in_section,
                      .section = static_cast<uint8_t>(section.number),
                      .value = image_.address_of(symbol)},
                     program.symbol(symbol).name);
    });
}

std::vector<Export> LoaderTables::list_exports() {
    std::vector<Export> exports;
    for (const Global& global : image_.program().globals()) {
        if (!global.exported) continue;
        const bool per_thread = is_thread_local(global.symbol);
        const uint16_t section =
            (per_thread ? &descriptors_ : image_.section_of(global.symbol))->number;
        const uint64_t address = outward_address(global.symbol);
        symbols_.add({.type = symbol_flag::in_section | symbol_flag::external,
                      .section = static_cast<uint8_t>(section),
                      .value = address},
                     global.name);
        exports.push_back({global.name, address - image_.base(), per_thread});
    }
    return exports;
}

void LoaderTables::list_imports() {
    for (const Global& global : image_.program().globals()) {
        if (global.origin != Origin::imported) continue;
        constexpr uint32_t any_library = 0xfe;
        const uint32_t library =
            global.import.library.empty() ? any_library : number_of(global.import.library);
        const uint32_t details = library << 8 | (global.required ? 0 : symbol_flag::weak_reference);
        symbols_.add({.type = symbol_flag::external, .details = static_cast<uint16_t>(details)},
                     global.name);
    }
}

void LoaderTables::add_commands(Commands& commands) const {
    commands.add(Command::loader_tables, command_);
    commands.add_symbols(symbols_);
}

void LoaderTables::write_descriptors(std::span<uint8_t> file) const {
    uint64_t offset = descriptors_.file_offset;
    for (const auto& [unit, symbol] : variables_) {
        store(&file[offset],
              ThreadDescriptor{.offset = image_.value_of(Referent::tls_offset, {unit, symbol})});
        offset += sizeof(ThreadDescriptor);
    }
    for (const Slot& slot : image_.slots().slots()) {
        if (slot.kind != Referent::tlv_slot) continue;
        store(&file[image_.layout()[Region::slots].file_offset + slot.offset],
              outward_address(slot.symbol));
    }
}

}  // namespace bc::linker::macho
