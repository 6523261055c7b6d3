// The table from addresses to source lines, as the little program that DWARF encodes it in.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "objfile/bytes.h"
#include "objfile/object.h"

namespace bc::objfile::dwarf {

// Holds up to the next row.
struct Row {
    uint32_t offset;  // From the start of the first function.
    uint32_t file;    // Among those of the whole program.
    uint32_t line;
    uint32_t scope;
};

// For functions that follow each other in one section. lib/internal/backtrace runs the same
// program, and knows only the operations that this uses.
class LineProgram {
public:
    // The first row is that of the prologue.
    void add_function(std::span<const Row> rows);
    void finish(uint32_t end);

    // From one.
    uint32_t number_of(uint32_t file);
    // By their numbers.
    std::span<const uint32_t> files() const { return files_; }
    std::span<const uint8_t> operations() const { return operations_.bytes(); }

    // With a header, for .debug_line.
    Section make_section(SymbolId first_function, std::span<const std::string_view> paths) const;

private:
    void add_row(const Row& row);

    ByteWriter operations_;
    std::vector<uint32_t> files_;
    Row last_{0, UINT32_MAX, 1, 0};
};

}  // namespace bc::objfile::dwarf
