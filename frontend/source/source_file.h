// The text of one source file, and the way from a byte offset to its line.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bc::frontend {

// The zero bytes that follow every text, so that the lexer can read ahead without a bounds test.
constexpr size_t source_padding = 64;

// Gives UTF-8 for a file as people save it: drops a byte-order mark, converts UTF-16, and ends
// the lines of a file that has only carriage returns.
std::string decode_text(std::string bytes);

class SourceFile {
public:
    // A file of the user's, as it was read.
    SourceFile(std::string path, std::string bytes);
    // A file of the embedded library, whose text is padded already and outlives this.
    SourceFile(std::string path, std::string_view padded_text);
    SourceFile(const SourceFile&) = delete;
    SourceFile& operator=(const SourceFile&) = delete;

    const std::string& path() const { return path_; }
    std::string_view text() const { return text_; }

    // Lines count from 1. `near` is a line to try first: walks over a function move little.
    uint32_t line_at(uint32_t offset, uint32_t near = 1) const;
    uint32_t line_start(uint32_t line) const { return line_starts_[line - 1]; }
    std::string_view line_text(uint32_t line) const;
    size_t line_count() const { return line_starts_.size(); }

private:
    void find_lines();

    std::string path_;
    std::string storage_;
    std::string_view text_;
    std::vector<uint32_t> line_starts_;
};

struct Location {
    const SourceFile* file = nullptr;
    uint32_t offset = 0;
};

}  // namespace bc::frontend
