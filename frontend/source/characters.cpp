#include "frontend/source/characters.h"

#include <algorithm>
#include <array>
#include <utility>

namespace bc::frontend {
namespace {

// Word processors put these where programs need plain characters.
constexpr auto look_alikes = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"\u201c", "a curly quote; write \" instead"},
    {"\u201d", "a curly quote; write \" instead"},
    {"\u2018", "a curly quote; write ' instead"},
    {"\u2019", "a curly quote; write ' instead"},
    {"\u00a0", "a no-break space; write a plain space instead"},
    {"\u200b", "a zero-width space; delete it"},
    {"\ufeff", "a byte-order mark, which may only start a file"},
    {"\u2013", "a dash; write - instead"},
    {"\u2014", "a dash; write - instead"},
    {"\u2212", "a minus sign; write - instead"},
    // In Windows-1252.
    {"\x93", "a curly quote; write \" instead"},
    {"\x94", "a curly quote; write \" instead"},
    {"\x91", "a curly quote; write ' instead"},
    {"\x92", "a curly quote; write ' instead"},
    {"\xa0", "a no-break space; write a plain space instead"},
});

struct Block {
    char32_t first;
    char32_t last;
    size_t cells;
};

// The main blocks of Unicode whose characters are not one cell wide.
constexpr auto unusual_widths = std::to_array<Block>({
    {0x0300, 0x036f, 0},
    {0x1100, 0x115f, 2},
    {0x200b, 0x200f, 0},
    {0x2e80, 0xa4cf, 2},
    {0xac00, 0xd7a3, 2},
    {0xf900, 0xfaff, 2},
    {0xfe00, 0xfe0f, 0},
    {0xfe30, 0xfe6f, 2},
    {0xff00, 0xff60, 2},
    {0xffe0, 0xffe6, 2},
    {0x1f300, 0x1faff, 2},
    {0x20000, 0x3fffd, 2},
});

}  // namespace

size_t character_size(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const size_t size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc2 ? 2 : 1;
    const auto continues = [](char byte) { return (byte & 0xc0) == 0x80; };
    return size <= text.size() && std::all_of(text.begin() + 1, text.begin() + size, continues)
               ? size
               : 1;
}

size_t count_characters(std::string_view text) {
    size_t count = 0;
    for (; !text.empty(); text.remove_prefix(character_size(text))) ++count;
    return count;
}

bool is_utf8(std::string_view text) {
    while (!text.empty()) {
        const bool is_ascii = static_cast<unsigned char>(text[0]) < 0x80;
        const size_t size = is_ascii ? 1 : character_size(text);
        if (!is_ascii && size == 1) return false;
        text.remove_prefix(size);
    }
    return true;
}

size_t cells_of(std::string_view text) {
    const size_t size = character_size(text);
    char32_t code = text[0] & (0x7f >> size);
    for (const char byte : text.substr(1, size - 1)) code = code << 6 | (byte & 0x3f);
    for (const Block& block : unusual_widths) {
        if (code >= block.first && code <= block.last) return block.cells;
    }
    return 1;
}

std::optional<std::string> describe_look_alike(std::string_view text) {
    for (const auto& [bytes, description] : look_alikes) {
        if (text.starts_with(bytes)) return std::string("this is ").append(description);
    }
    return std::nullopt;
}

}  // namespace bc::frontend
