#include "frontend/source/source_file.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace bc::frontend {
namespace {

void append_utf8(std::string& text, uint32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>((0xff80U >> tail) | (code >> (6 * tail)));
    for (int shift = 6 * (tail - 1); shift >= 0; shift -= 6) {
        text += static_cast<char>(0x80 | ((code >> shift) & 0x3f));
    }
}

std::string from_utf16(std::string_view bytes, std::endian order) {
    const size_t high = order == std::endian::big ? 0 : 1;
    const auto unit_at = [&](size_t at) -> uint32_t {
        return static_cast<uint8_t>(bytes[at + high]) << 8 |
               static_cast<uint8_t>(bytes[at + 1 - high]);
    };
    std::string text;
    for (size_t at = 0; at + 1 < bytes.size(); at += 2) {
        uint32_t code = unit_at(at);
        if (code >> 10 == 0x36 && at + 3 < bytes.size() && unit_at(at + 2) >> 10 == 0x37) {
            at += 2;
            code = 0x10000 + ((code & 0x3ff) << 10 | (unit_at(at) & 0x3ff));
        }
        append_utf8(text, code);
    }
    return text;
}

std::string to_utf8(std::string bytes) {
    const std::string_view text = bytes;
    if (text.starts_with("\xef\xbb\xbf")) return bytes.substr(3);
    if (text.starts_with("\xff\xfe")) return from_utf16(text.substr(2), std::endian::little);
    if (text.starts_with("\xfe\xff")) return from_utf16(text.substr(2), std::endian::big);
    // Without a mark, UTF-16 shows by its first character: source starts with ASCII, never a zero.
    if (text.size() >= 2 && text.size() % 2 == 0 && (text[0] == 0) != (text[1] == 0)) {
        return from_utf16(text, text[0] == 0 ? std::endian::big : std::endian::little);
    }
    return bytes;
}

}  // namespace

std::string decode_text(std::string bytes) {
    std::string text = to_utf8(std::move(bytes));
    if (text.find('\n') == std::string::npos) std::replace(text.begin(), text.end(), '\r', '\n');
    return text;
}

SourceFile::SourceFile(std::string path, std::string bytes)
    : path_(std::move(path)), storage_(decode_text(std::move(bytes))) {
    const size_t size = storage_.size();
    storage_.append(source_padding, '\0');
    text_ = {storage_.data(), size};
    find_lines();
}

SourceFile::SourceFile(std::string path, std::string_view padded_text)
    : path_(std::move(path)), text_(padded_text) {
    find_lines();
}

// Lines are short, so a call of memchr for each costs more than this test of eight bytes at once.
void SourceFile::find_lines() {
    constexpr uint64_t low_bits = 0x7f7f7f7f7f7f7f7f;
    constexpr uint64_t line_feeds = 0x0a0a0a0a0a0a0a0a;
    line_starts_.reserve(text_.size() / 24 + 1);
    line_starts_.push_back(0);
    for (uint32_t at = 0; at < text_.size(); at += 8) {
        uint64_t word = 0;
        std::memcpy(&word, text_.data() + at, sizeof word);
        word ^= line_feeds;
        for (uint64_t hits = ~(((word & low_bits) + low_bits) | word | low_bits); hits;
             hits &= hits - 1) {
            line_starts_.push_back(at + std::countr_zero(hits) / 8 + 1);
        }
    }
}

uint32_t SourceFile::line_at(uint32_t offset, uint32_t near) const {
    constexpr uint32_t reach = 4;
    if (near + reach < line_starts_.size() && offset >= line_start(near) &&
        offset < line_start(near + reach)) {
        uint32_t line = near;
        for (uint32_t step = 1; step < reach; ++step) line += offset >= line_start(near + step);
        return line;
    }
    const auto after = std::upper_bound(line_starts_.begin(), line_starts_.end(), offset);
    return static_cast<uint32_t>(after - line_starts_.begin());
}

std::string_view SourceFile::line_text(uint32_t line) const {
    std::string_view text = text_.substr(line_start(line));
    text = text.substr(0, text.find('\n'));
    if (text.ends_with('\r')) text.remove_suffix(1);
    return text;
}

}  // namespace bc::frontend
