// The table through which a running program names its own frames: for each batch of functions,
// their names, frame sizes and lines. lib/internal/backtrace reads it, and describes the layout.
#pragma once

#include <span>
#include <string_view>

#include "objfile/bytes.h"
#include "objfile/dwarf/line_program.h"
#include "objfile/object.h"
#include "support/debug_info.h"

namespace bc::driver {

class CodeMapPiece {
public:
    // `start` counts from that of the first function.
    void add_function(objfile::SymbolId symbol, std::string_view name, uint32_t start,
                      uint32_t size, uint32_t frame_size);
    // Follows each `add_function`.
    void add_inlined_calls(const FunctionVariables* variables,
                           std::span<const objfile::dwarf::Row> rows,
                           objfile::dwarf::LineProgram& lines);
    void finish(const objfile::dwarf::LineProgram& lines, std::span<const std::string_view> paths);

    // Adds its description to the object, and its entry to the table.
    void move_into(objfile::Object& object, objfile::Section& table);

private:
    objfile::ByteWriter description_;
    objfile::SymbolId first_function_;
    uint32_t code_size_ = 0;
    uint32_t paths_offset_ = 0;
    uint32_t lines_offset_ = 0;
};

// Defines the map if the object refers to it. It may have no pieces.
void define_code_map(objfile::Object& object, std::span<CodeMapPiece* const> pieces);

}  // namespace bc::driver
