// Describes a program's global variables, and each type once.
#pragma once

#include <tsl/robin_map.h>

#include <vector>

#include "objfile/dwarf/entries.h"
#include "support/debug_info.h"
#include "support/function_ref.h"

namespace bc::objfile::dwarf {

struct TypeHash {
    size_t operator()(DebugType type) const {
        return reinterpret_cast<uintptr_t>(type) * 0x9e37'79b9'7f4a'7c15 >> 32;
    }
};

class DataUnit {
public:
    enum class Storage : uint8_t { plain, per_thread, unknown };

    DataUnit(std::string_view name, std::string_view folder, SymbolId abbreviations)
        : unit_(Entry::data_unit, name, folder, abbreviations) {}

    void add_global(std::string_view name, DebugType type, SymbolId symbol, Storage storage);

    // Returns a number for `offset_of`.
    uint32_t request(DebugType type);

    // Writes the requested types, and all that those name.
    void write_requested(FunctionRef<TypeDescription(DebugType)> describe);
    // Once every type is written.
    Section finish();
    uint32_t offset_of(uint32_t number) const { return offsets_[number]; }

private:
    struct Reference {
        uint32_t field;
        uint32_t number;
    };

    void refer_to(DebugType type);
    void put_type(const TypeDescription& type);
    void put_base(const TypeDescription& type, uint8_t encoding);
    void begin_named(Entry kind, const TypeDescription& type);

    UnitWriter unit_;
    tsl::robin_map<DebugType, uint32_t, TypeHash> numbers_;
    std::vector<DebugType> types_;
    std::vector<uint32_t> offsets_;
    std::vector<Reference> references_;
};

}  // namespace bc::objfile::dwarf
