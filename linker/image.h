// A program on its way to a file: its slots, its layout, and the address of each symbol.
#pragma once

#include <cstdint>
#include <span>

#include "linker/layout.h"
#include "linker/program.h"
#include "linker/slots.h"
#include "support/function_ref.h"

namespace bc::linker {

class Image {
public:
    // Lays out the objects' sections, the stubs, the slots and the copies.
    explicit Image(const Program& program);

    const Options& options() const { return program_.options(); }
    const Program& program() const { return program_; }
    const Slots& slots() const { return slots_; }
    Layout& layout() { return layout_; }
    const Layout& layout() const { return layout_; }

    // Call this once the sections have addresses. `base` is that of the file's first byte, and
    // `provided` gives those of the symbols that the linker defines.
    void locate_symbols(uint64_t base, FunctionRef<uint64_t(std::string_view)> provided);

    uint64_t base() const { return base_; }
    uint64_t address_of(SymbolRef symbol) const { return addresses_[symbol.unit][symbol.symbol]; }
    std::span<const uint64_t> addresses_in(UnitId unit) const { return addresses_[unit]; }
    uint64_t address_of(const Slot& slot) const {
        return layout_[Region::slots].address + slot.offset;
    }
    uint64_t address_of(const Copy& copy) const { return copies_.address() + copy.offset; }
    // For an indirect function this is the chooser, and `address_of` the stub.
    uint64_t definition_of(SymbolRef symbol) const;
    // Null if the symbol is in none.
    const OutputSection* section_of(SymbolRef symbol) const;

    // What a relocation against the symbol refers to, before its addend.
    uint64_t value_of(Referent referent, SymbolRef symbol) const;

    // Whether the symbol's address changes with the place where the image is loaded.
    bool moves(SymbolRef symbol) const;

    // Visits each place in memory that holds a symbol's address, slots included.
    void for_each_pointer(FunctionRef<void(uint64_t place, SymbolRef, int32_t addend)> visit) const;

    // Visits what a symbol table lists: the named definitions, internal ones first.
    void for_each_definition(FunctionRef<void(SymbolRef, const OutputSection&)> visit) const;

private:
    uint64_t tp_offset_of(uint64_t address) const;

    const Program& program_;
    Slots slots_;
    Layout layout_;
    Placement copies_;
    uint64_t base_ = 0;
    IdVector<UnitId, IdVector<objfile::SymbolId, uint64_t>> addresses_;
};

}  // namespace bc::linker
