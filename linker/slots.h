// What the relocations ask the linker to make: slots that hold addresses (ELF's GOT, PE's import
// address table), stubs that jump through them, and copies of libraries' variables.
#pragma once

#include <tsl/robin_map.h>

#include <cstdint>
#include <vector>

#include "linker/fields.h"
#include "linker/program.h"

namespace bc::linker {

struct Slot {
    Referent kind;
    SymbolRef symbol;
    uint32_t offset = 0;  // In the table of slots.
};

// Calls of the symbol go to the stub.
struct Stub {
    SymbolRef symbol;
    Referent through;
};

// Code that addresses a library's variable directly gets a copy in the executable, which the loader
// fills and the library then uses too.
struct Copy {
    const Global* global;
    uint64_t offset;  // Among the copies.
    bool is_alias;    // It is another name for an earlier copy.
};

// A library does not say how its variables are aligned, so this is enough for any vector.
constexpr uint32_t copy_alignment = 64;

// A whole address in a section, which the loader may have to adjust.
struct Pointer {
    UnitId unit;
    objfile::SectionId section;
    const objfile::Relocation* relocation;
};

class Slots {
public:
    // Throws an Error for a reference that this kind of output cannot satisfy.
    explicit Slots(const Program& program);

    const std::vector<Slot>& slots() const { return slots_; }
    const std::vector<Stub>& stubs() const { return stubs_; }
    const std::vector<Copy>& copies() const { return copies_; }
    const std::vector<Pointer>& pointers() const { return pointers_; }
    uint32_t table_size() const { return table_size_; }
    uint64_t copies_size() const { return copies_size_; }

    // Some code was compiled for a fixed address, so the executable cannot move.
    bool needs_fixed_address() const { return fixed_address_; }

    uint32_t offset_of(Referent kind, SymbolRef symbol) const;

    // Something needs this imported function's address before the loader knows it, and gets the
    // stub's. So must all else that takes the address, for the pointers to be equal.
    bool stub_stands_for(SymbolRef symbol) const {
        return offsets_.contains(key_of(Referent::jump_slot, symbol));
    }
    // Null unless the slot is to hold an import's own address.
    const Global* import_in(const Slot& slot) const;

private:
    void scan(UnitId unit, objfile::SectionId id);
    // These return why it cannot be done, or null.
    const char* reach(const Pointer& place);
    const char* match_storage(Referent referent, const Global& global) const;
    const char* reach_directly(const Pointer& place, const Global* import, Field field);
    const char* reach_import(const Global& global);
    const char* fix_address();
    void add_slot(Referent kind, SymbolRef symbol);
    void add_stub(SymbolRef symbol, Referent through);
    void add_copy(const Global& global);
    void assign_offsets();
    uint64_t key_of(Referent kind, SymbolRef symbol) const;

    struct KeyHash {
        size_t operator()(uint64_t key) const { return key * 0x9e37'79b9'7f4a'7c15 >> 32; }
    };

    const Program& program_;
    std::vector<Slot> slots_;
    std::vector<Stub> stubs_;
    std::vector<Copy> copies_;
    std::vector<Pointer> pointers_;
    tsl::robin_map<uint64_t, uint32_t, KeyHash> offsets_;
    tsl::robin_map<uint64_t, size_t, KeyHash> stub_indices_;
    uint32_t table_size_ = 0;
    uint64_t copies_size_ = 0;
    bool fixed_address_ = false;
};

}  // namespace bc::linker
