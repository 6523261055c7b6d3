// Describes the functions of one code section, with their scopes and variables. Each section has a
// unit of its own, so that they can be written in parallel; their types are in the data unit.
#pragma once

#include <tsl/robin_map.h>

#include <span>
#include <vector>

#include "objfile/dwarf/data_unit.h"
#include "objfile/dwarf/entries.h"
#include "objfile/dwarf/line_program.h"
#include "support/debug_info.h"

namespace bc::objfile::dwarf {

struct FunctionFacts {
    SymbolId symbol;
    std::string_view name;
    bool is_exported;
    uint32_t size;
    uint32_t file_number;  // In the line program.
    DebugType result;
    std::span<const Row> rows;  // The first is at its start.
    const FunctionVariables* variables;
    std::span<const uint32_t> slot_offsets;  // From the stack pointer.
};

class CodeUnit {
public:
    // Each of these will be at the start of a section.
    struct Symbols {
        SymbolId abbreviations, types, lines, ranges, first_function;
    };

    CodeUnit(Arch arch, std::string_view name, std::string_view folder, Symbols symbols);

    void add(const FunctionFacts& function);
    void finish(uint32_t code_size);

    // These are for after `finish`. The entries need the requested types to be written.
    void request_types(DataUnit& data);
    Section take_entries(const DataUnit& data);
    Section take_ranges() { return std::move(ranges_); }

private:
    struct Scope {
        uint32_t parent = 0;
        uint32_t shown_as = 0;  // Itself if it has variables, or else the nearest such around it.
        uint32_t open_since = 0;
        uint32_t last_range = 0;  // From one.
    };
    struct Range {
        uint32_t start, end, previous;
    };

    void add_variables(const FunctionFacts& function);
    void find_ranges(const FunctionFacts& function);
    void open_block(uint32_t scope);
    void put_variable(const DebugVariable& variable, std::span<const uint32_t> slot_offsets);
    void refer_to(DebugType type);

    // Calls `leave` and then `enter` for each shown scope on the way from one to another.
    template <typename Leave, typename Enter>
    void walk(uint32_t from, uint32_t to, const Leave& leave, const Enter& enter);

    Arch arch_;
    Symbols symbols_;
    UnitWriter unit_;
    uint32_t code_size_field_;
    tsl::robin_map<DebugType, uint32_t, TypeHash> type_numbers_;
    std::vector<DebugType> types_;
    std::vector<uint32_t> type_ids_;  // The data unit's numbers for them.
    ByteWriter lists_;
    std::vector<uint32_t> list_offsets_;
    Section entries_;
    Section ranges_;

    // Of the function being added.
    std::vector<Scope> scopes_;
    std::vector<Range> scope_ranges_;
    std::vector<uint32_t> path_;
};

}  // namespace bc::objfile::dwarf
