#include "objfile/dwarf/line_program.h"

#include <algorithm>
#include <utility>

namespace bc::objfile::dwarf {
namespace {

using Bytes = std::initializer_list<uint8_t>;

enum Operation : uint8_t {
    extended = 0,
    advance_address = 2,
    advance_line = 3,
    set_file = 4,
    end_prologue = 10,
    first_step = 13,  // From here on, one byte advances both and adds a row.
};

// Most rows are for one of the next few lines, so this leaves a step room for 59 bytes of code.
constexpr int lowest_line_step = 0;
constexpr int line_step_count = 4;
constexpr uint32_t longest_step = (UINT8_MAX - first_step + 1) / line_step_count - 1;

}  // namespace

uint32_t LineProgram::number_of(uint32_t file) {
    const auto index = std::ranges::find(files_, file) - files_.begin();
    if (index == std::ssize(files_)) files_.push_back(file);
    return static_cast<uint32_t>(index) + 1;
}

inline void LineProgram::add_row(const Row& row) {
    if (row.file != last_.file) {
        operations_.put_byte(set_file);
        operations_.put_uleb(number_of(row.file));
    }
    int64_t lines = int64_t{row.line} - last_.line;
    if (lines < lowest_line_step || lines >= lowest_line_step + line_step_count) {
        operations_.put_byte(advance_line);
        operations_.put_sleb(std::exchange(lines, 0));
    }
    uint32_t distance = row.offset - last_.offset;
    if (distance > longest_step) {
        operations_.put_byte(advance_address);
        operations_.put_uleb(std::exchange(distance, 0));
    }
    operations_.put_byte(
        static_cast<uint8_t>(first_step + (lines - lowest_line_step) + line_step_count * distance));
    last_ = row;
}

// A debugger stops at the second row of a function, once the parameters are in their places.
void LineProgram::add_function(std::span<const Row> rows) {
    add_row(rows.front());
    bool in_prologue = true;
    for (const Row& row : rows.subspan(1)) {
        const bool moves = row.line != last_.line || row.file != last_.file;
        if (row.line == 0 || !(moves || (in_prologue && row.scope != 0))) continue;
        if (std::exchange(in_prologue, false)) operations_.put_byte(end_prologue);
        add_row(row);
    }
}

void LineProgram::finish(uint32_t end) {
    operations_.put_byte(advance_address);
    operations_.put_uleb(end - last_.offset);
    operations_.put_all(Bytes{extended, 1, 1});  // The end of the sequence.
}

// Version 4, whose header is the simplest.
Section LineProgram::make_section(SymbolId first_function,
                                  std::span<const std::string_view> paths) const {
    ByteWriter out;
    out.reserve(operations_.size() + 256);
    out.put_zeros(4);
    out.put(uint16_t{4});
    const uint32_t header_length = out.put_zeros(4);
    out.put_all(Bytes{1, 1, 1, lowest_line_step, line_step_count, first_step});
    out.put_all(Bytes{0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1});  // Each operation's count of operands.
    out.put_byte(0);                                         // No folders.
    for (const uint32_t file : files_) {
        out.put_string(paths[file]);
        out.put_zeros(3);
    }
    out.put_byte(0);
    out.patch(header_length, out.size() - header_length - 4);
    out.put_all(Bytes{extended, 9, 2});  // Sets the address.
    const uint32_t address = out.put_zeros(8);
    out.put_all(operations_.bytes());
    out.patch(0, out.size() - 4);
    return {.kind = SectionKind::debug,
            .name = ".debug_line",
            .bytes = out.take(),
            .relocations = {{address, first_function}}};
}

}  // namespace bc::objfile::dwarf
