// Describes the functions of one code section, with their scopes and variables. Each section has a
// unit of its own, so that they can be written in parallel; their types are in the data unit.
#pragma once

#include <tsl/robin_map.h>

#include <span>
#include <vector>

#include "objfile/dwarf/data_unit.h"
#include "objfile/dwarf/entries.h"
#include "objfile/dwarf/line_program.h"
#include "objfile/dwarf/scope_tree.h"
#include "support/debug_info.h"

namespace bc::objfile::dwarf {

struct FunctionFacts {
    SymbolId symbol;
    std::string_view name;
    bool is_exported;
    uint32_t size;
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

    // Files go by their numbers in `lines`.
    void add(const FunctionFacts& function, LineProgram& lines);
    void finish(uint32_t code_size);

    // These are for after `finish`. The entries need the requested types to be written.
    void request_types(DataUnit& data);
    Section take_entries(const DataUnit& data);
    Section take_ranges() { return std::move(ranges_); }

private:
    void name_callees(std::span<const InlinedCall> calls);
    void put_contents(const FunctionFacts& function, uint32_t scope, LineProgram& lines);
    void put_ranges(const ScopeTree::Scope& scope);
    void put_variable(Entry kind, const DebugVariable& variable,
                      std::span<const uint32_t> slot_offsets);
    void refer_to(DebugType type);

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
    tsl::robin_map<std::string_view, uint32_t> inlinables_;  // Their entries' offsets.
    ScopeTree scopes_;                                       // Of the function being added.
};

}  // namespace bc::objfile::dwarf
