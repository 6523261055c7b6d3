// Every relocation is looked at once, before anything has an address. One that names a slot gets
// it, and a call of an import gets a stub. The hard case is code that wants an import's address to
// be known when it is linked: a function's stub then stands for it, and a variable is copied into
// the executable. Where neither can be done, the reference is an error.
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
    for (const UnitId id : program.units().ids()) {
        const Unit& unit = program.units()[id];
        for (const SectionId section : unit.object->sections.ids()) {
            if (!unit.discarded[section.index()]) scan(id, section);
        }
        for (const SymbolId symbol : unit.object->symbols.ids()) {
            const SymbolRef ref{id, symbol};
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
    const IdVector<SymbolId, GlobalId>& globals = program_.units()[unit].globals;
    for (const Relocation& relocation : section.relocations) {
        const auto [referent, field] = recipe_of(relocation.kind);
        const bool is_near = field == Field::distance32 && is_direct(referent);
        if (is_near && !globals[relocation.symbol]) continue;
        if (section.kind == SectionKind::debug && !is_slot(referent)) continue;
        const char* obstacle = reach({unit, id, &relocation});
        if (!obstacle) continue;
        const std::string_view name = program_.symbol({unit, relocation.symbol}).name;
        throw Error(fmt::format("Cannot link the reference to {} from {}: {}.",
                                name.empty() ? "local data" : fmt::format("'{}'", name),
                                program_.describe_place(unit, section, relocation.offset),
                                obstacle));
    }
}

const char* Slots::reach(const Pointer& place) {
    const auto [referent, field] = recipe_of(place.relocation->kind);
    const SymbolRef symbol{place.unit, place.relocation->symbol};
    if (const Global* global = program_.global(symbol)) {
        if (const char* mismatch = match_storage(referent, *global)) return mismatch;
    }
    const Global* import = program_.imported(symbol);
    if (is_slot(referent)) {
        add_slot(referent, symbol);
        return nullptr;
    }
    switch (referent) {
        case Referent::callee:
            if (import) add_stub(import->symbol, Referent::address_slot);
            return nullptr;
        case Referent::address: return reach_directly(place, import, field);
        case Referent::image_offset: return reach_directly(place, import, Field::distance32);
        default: break;
    }
    const bool in_library = program_.options().kind == OutputKind::shared_library;
    return import || (referent == Referent::tp_offset && in_library) ? compile_with_pic : nullptr;
}

// A mismatch would read the initial value in place of the thread's copy, or unrelated memory.
const char* Slots::match_storage(Referent referent, const Global& global) const {
    const Section* home =
        global.origin == Origin::defined ? program_.section_of(global.symbol) : nullptr;
    const SymbolKind imported_as =
        global.origin == Origin::imported ? global.import.kind : SymbolKind::unknown;
    // Windows reaches thread-local variables by their offset in the section.
    if ((!home && imported_as == SymbolKind::unknown) || referent == Referent::section_offset)
        return nullptr;
    const bool per_thread =
        home ? is_thread_local(home->kind) : imported_as == SymbolKind::thread_data;
    if (per_thread == is_thread_local(referent)) return nullptr;
    return per_thread ? "it is thread-local, but is used as a plain variable"
                      : "it is used as a thread-local variable, but is none";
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
        add_stub(global.symbol, Referent::jump_slot);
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
    const auto [known, is_new] =
        stub_indices_.emplace(key_of(Referent::callee, symbol), stubs_.size());
    if (!is_new && through != Referent::jump_slot) return;
    if (is_new) stubs_.push_back({symbol, through});
    stubs_[known->second].through = through;
    add_slot(through, symbol);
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
    copies_size_ += align_up(global.import.size, copy_alignment);
}

// Windows wants the slots of each DLL together, with a null one after them.
void Slots::assign_offsets() {
    const bool by_library = program_.options().target.system == System::windows;
    const auto library_of = [&](const Slot& slot) {
        const Global* import = by_library ? import_in(slot) : nullptr;
        return import ? import->import.library : std::string_view();
    };
    if (by_library) std::ranges::stable_sort(slots_, {}, library_of);
    for (size_t index = 0; index < slots_.size(); ++index) {
        Slot& slot = slots_[index];
        slot.offset = table_size_;
        offsets_[key_of(slot.kind, slot.symbol)] = slot.offset;
        table_size_ += size_of(slot.kind);
        const bool last =
            index + 1 == slots_.size() || library_of(slots_[index + 1]) != library_of(slot);
        if (last && !library_of(slot).empty()) table_size_ += 8;
    }
}

const Global* Slots::import_in(const Slot& slot) const {
    if (slot.kind == Referent::address_slot && stub_stands_for(slot.symbol)) return nullptr;
    return program_.imported(slot.symbol);
}

uint32_t Slots::offset_of(Referent kind, SymbolRef symbol) const {
    return offsets_.at(key_of(kind, symbol));
}

}  // namespace bc::linker
