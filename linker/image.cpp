#include "linker/image.h"

#include <algorithm>

namespace bc::linker {

using namespace objfile;

Image::Image(const Program& program) : program_(program), slots_(program), layout_(program) {
    layout_[Region::stubs].extend(slots_.stubs().size() * stub_size(options().target.arch), 8);
    layout_[Region::slots].extend(slots_.table_size(), 8);
    OutputSection& zeros = layout_[Region::zeros];
    copies_ = {&zeros,
               zeros.extend(slots_.copies_size(), slots_.copies().empty() ? 1 : copy_alignment)};
    for (const Unit& unit : program.units()) {
        addresses_.add(IdVector<SymbolId, uint64_t>(unit.object->symbols.size()));
    }
}

// Each definition is located first, then what stands in for one, and last each reference takes the
// address of what it means.
void Image::locate_symbols(uint64_t base, FunctionRef<uint64_t(std::string_view)> provided) {
    base_ = base;
    const auto for_each_symbol = [&](const auto& address_of_symbol) {
        for (const UnitId unit : addresses_.ids()) {
            for (const SymbolId id : addresses_[unit].ids()) {
                addresses_[unit][id] = address_of_symbol(SymbolRef{unit, id});
            }
        }
    };
    const auto set = [&](SymbolRef symbol, uint64_t address) {
        addresses_[symbol.unit][symbol.symbol] = address;
    };
    for_each_symbol([&](SymbolRef symbol) { return definition_of(symbol); });
    for (const Global& global : program_.globals()) {
        if (global.origin == Origin::provided) set(global.symbol, provided(global.name));
    }
    uint64_t stub_address = layout_[Region::stubs].address;
    for (const Stub& stub : slots_.stubs()) {
        set(stub.symbol, stub_address);
        stub_address += stub_size(options().target.arch);
    }
    for (const Copy& copy : slots_.copies()) set(copy.global->symbol, address_of(copy));
    for_each_symbol([&](SymbolRef symbol) { return address_of(program_.meaning(symbol)); });
}

uint64_t Image::definition_of(SymbolRef symbol) const {
    const Symbol& definition = program_.symbol(symbol);
    if (!definition.section) return definition.kind == SymbolKind::absolute ? definition.offset : 0;
    const Placement& placement = layout_.placement(symbol.unit, definition.section);
    return placement.output ? placement.address() + definition.offset : 0;
}

const OutputSection* Image::section_of(SymbolRef symbol) const {
    symbol = program_.meaning(symbol);
    const SectionId section = program_.symbol(symbol).section;
    return section ? layout_.placement(symbol.unit, section).output : nullptr;
}

// The executable's block ends at the thread pointer on x86-64, and follows two words on AArch64.
uint64_t Image::tp_offset_of(uint64_t address) const {
    const OutputSection& block = layout_[Region::thread_data];
    const uint64_t offset = address - block.address;
    if (options().target.arch == Arch::arm64) return offset + align_up(16, block.alignment);
    return offset - align_up(layout_[Region::thread_zeros].end() - block.address, block.alignment);
}

uint64_t Image::value_of(Referent referent, SymbolRef symbol) const {
    const uint64_t address = address_of(symbol);
    switch (referent) {
        case Referent::address:
        case Referent::callee: return address;
        case Referent::image_offset: return address - base_;
        case Referent::tls_offset: return address - layout_[Region::thread_data].address;
        case Referent::tp_offset: return tp_offset_of(address);
        case Referent::section_offset: {
            const OutputSection* section = section_of(symbol);
            if (section == &layout_[Region::thread_zeros]) section = &layout_[Region::thread_data];
            return section ? address - section->address : 0;
        }
        default: return layout_[Region::slots].address + slots_.offset_of(referent, symbol);
    }
}

bool Image::moves(SymbolRef symbol) const {
    const Global* global = program_.global(symbol);
    if (global && global->origin != Origin::defined) return global->origin != Origin::absent;
    return section_of(symbol) != nullptr;
}

void Image::for_each_pointer(FunctionRef<void(uint64_t, SymbolRef, int32_t)> visit) const {
    for (const auto& [unit, section, relocation] : slots_.pointers()) {
        visit(layout_.placement(unit, section).address() + relocation->offset,
              {unit, relocation->symbol}, relocation->addend);
    }
    for (const Slot& slot : slots_.slots()) {
        if (slot.kind == Referent::address_slot) visit(address_of(slot), slot.symbol, 0);
    }
}

void Image::for_each_definition(FunctionRef<void(SymbolRef, const OutputSection&)> visit) const {
    const auto offer = [&](SymbolRef symbol) {
        const OutputSection* section = section_of(symbol);
        if (section && section->region != Region::debug) visit(symbol, *section);
    };
    for (const UnitId unit : program_.units().ids()) {
        const Object& object = *program_.units()[unit].object;
        for (const SymbolId id : object.symbols.ids()) {
            const Symbol& symbol = object.symbols[id];
            if (symbol.binding == Binding::internal && !is_label(symbol)) offer({unit, id});
        }
    }
    for (const Global& global : program_.globals()) {
        if (global.origin == Origin::defined) offer(global.symbol);
    }
}

}  // namespace bc::linker
