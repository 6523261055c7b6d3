#include "linker/slots.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/error.h"

namespace bc::linker {
namespace {

using namespace objfile;

constexpr const char* compile_with_pic = "compile it with -fPIC";

uint32_t size_of(Referent slot) {
    const bool pair = slot == Referent::tls_index_slot || slot == Referent::tls_module_slot ||
                      slot == Referent::tls_descriptor_slot;
    return pair ? 16 : 8;
}

}  // namespace

Slots::Slots(const Program& program) : program_(program) {
    for (size_t index = 0; index < program.units().size(); ++index) {
        const UnitId id(index);
        const Unit& unit = program.units()[id];
        for (size_t section = 0; section < unit.object->sections.size(); ++section) {
            if (!unit.discarded[section]) scan(id, SectionId(section));
        }
        for (size_t symbol = 0; symbol < unit.object->symbols.size(); ++symbol) {
            const SymbolRef ref{id, SymbolId(symbol)};
            if (program.symbol(ref).kind != SymbolKind::indirect_function) continue;
            const Symbol& meant = program.symbol(program.meaning(ref));
            if (meant.kind == SymbolKind::indirect_function && meant.section) {
                add_stub(program.meaning(ref), Referent::chosen_slot);
            }
        }
    }
    assign_offsets();
}

void Slots::scan(UnitId unit, SectionId id) {
    const Section& section = program_.units()[unit].object->sections[id];
    const bool in_library = program_.options().kind == OutputKind::shared_library;
    const IdVector<SymbolId, GlobalId>& globals = program_.units()[unit].globals;
    for (const Relocation& relocation : section.relocations) {
        const auto [referent, field] = recipe_of(relocation.kind);
        const bool is_near = field == Field::distance32 && referent <= Referent::callee;
        if (is_near && !globals[relocation.symbol]) continue;
        const SymbolRef symbol{unit, relocation.symbol};
        const Global* import = program_.imported(symbol);
        const char* obstacle = nullptr;
        if (is_slot(referent)) {
            add_slot(referent, symbol);
        } else if (section.kind == SectionKind::debug) {
            continue;
        } else if (referent == Referent::callee) {
            if (import) add_stub(import->symbol, Referent::address_slot);
        } else if (referent == Referent::address || referent == Referent::image_offset) {
            const Field as = referent == Referent::address ? field : Field::distance32;
            obstacle = reach_directly({unit, id, &relocation}, import, as);
        } else if (import || (referent == Referent::tp_offset && in_library)) {
            obstacle = compile_with_pic;
        }
        if (!obstacle) continue;
        const std::string_view name = program_.symbol(symbol).name;
        throw Error(fmt::format("Cannot link the reference to {} from {}: {}.",
                                name.empty() ? "local data" : fmt::format("'{}'", name),
                                program_.describe_place(unit, section, relocation.offset),
                                obstacle));
    }
}

const char* Slots::reach_directly(const Pointer& place, const Global* import, Field field) {
    const System system = program_.options().target.system;
    if (field == Field::word64) {
        const SectionKind kind = program_.units()[place.unit].object->sections[place.section].kind;
        const bool read_only = kind == SectionKind::code || kind == SectionKind::call_frames;
        if (system == System::windows || !read_only) {
            pointers_.push_back(place);
            // Only Windows' loader cannot write an import's address to just any place.
            if (system != System::windows) return nullptr;
        } else if (const char* obstacle = fix_address()) {
            return obstacle;
        }
    } else if (field == Field::word32) {
        if (const char* obstacle = fix_address()) return obstacle;
    }
    return import ? reach_import(*import) : nullptr;
}

const char* Slots::fix_address() {
    fixed_address_ = true;
    const Options& options = program_.options();
    const bool can =
        options.target.system == System::linux_gnu && options.kind != OutputKind::shared_library;
    return can ? nullptr : compile_with_pic;
}

const char* Slots::reach_import(const Global& global) {
    const Options& options = program_.options();
    const SymbolKind kind = global.import.kind;
    const bool on_windows = options.target.system == System::windows;
    if (kind == SymbolKind::function || (kind == SymbolKind::unknown && on_windows)) {
        add_stub(global.symbol, Referent::address_slot);
        return nullptr;
    }
    if (on_windows) return "a DLL's variable has no address until the program runs";
    const bool can_copy = options.target.system == System::linux_gnu && kind == SymbolKind::data &&
                          options.kind == OutputKind::executable && global.library;
    if (!can_copy) return compile_with_pic;
    add_copy(global);
    return nullptr;
}

uint64_t Slots::key_of(Referent kind, SymbolRef symbol) const {
    if (kind == Referent::tls_module_slot) return static_cast<uint8_t>(kind);
    symbol = program_.meaning(symbol);
    return uint64_t{symbol.symbol.index()} << 32 | symbol.unit.index() << 8 |
           static_cast<uint8_t>(kind);
}

void Slots::add_slot(Referent kind, SymbolRef symbol) {
    if (offsets_.emplace(key_of(kind, symbol), 0).second) {
        slots_.push_back({kind, program_.meaning(symbol)});
    }
}

void Slots::add_stub(SymbolRef symbol, Referent through) {
    if (!offsets_.emplace(key_of(Referent::callee, symbol), 0).second) return;
    add_slot(through, symbol);
    stubs_.push_back({symbol, through});
}

void Slots::add_copy(const Global& global) {
    const auto is_it = [&](const Copy& copy) { return copy.global == &global; };
    if (std::ranges::any_of(copies_, is_it)) return;
    for (const Import& alias : global.library->aliases_of(global.name)) {
        const auto same = std::ranges::find(copies_, alias.name,
                                            [](const Copy& copy) { return copy.global->name; });
        if (same == copies_.end()) continue;
        copies_.push_back({&global, same->offset, true});
        return;
    }
    copies_.push_back({&global, copies_size_, false});
    copies_size_ += align_up(global.import.size, 64);
}

// Windows wants the slots of each DLL together, with a null one after them.
void Slots::assign_offsets() {
    const bool by_library = program_.options().target.system == System::windows;
    const auto library_of = [&](const Slot& slot) {
        const Global* import = program_.imported(slot.symbol);
        return by_library && import ? import->import.library : std::string_view();
    };
    if (by_library) std::ranges::stable_sort(slots_, {}, library_of);
    for (size_t index = 0; index < slots_.size(); ++index) {
        Slot& slot = slots_[index];
        slot.offset = offsets_[key_of(slot.kind, slot.symbol)] = table_size_;
        table_size_ += size_of(slot.kind);
        const bool last =
            index + 1 == slots_.size() || library_of(slots_[index + 1]) != library_of(slot);
        if (last && !library_of(slot).empty()) table_size_ += 8;
    }
}

uint32_t Slots::offset_of(Referent kind, SymbolRef symbol) const {
    return offsets_.at(key_of(kind, symbol));
}

}  // namespace bc::linker
