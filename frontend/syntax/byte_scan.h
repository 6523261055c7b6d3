// Skips runs of blanks and of word characters sixteen bytes at a time. A loop over single bytes
// mispredicts its exit once for each token, which would be most of the lexer's time. The text must
// be padded with zeros.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace bc::frontend::syntax {

using ByteVector [[gnu::vector_size(16)]] = signed char;

// `matches` gives all ones in each lane that belongs to the run.
template <typename Predicate>
const char* skip_run(const char* cursor, Predicate matches) {
    while (true) {
        ByteVector bytes;
        std::memcpy(&bytes, cursor, sizeof bytes);
        const ByteVector lanes = matches(bytes);
#if defined(__SSE2__)
        using CharVector [[gnu::vector_size(16)]] = char;
        const int length =
            std::countr_one(static_cast<uint32_t>(__builtin_ia32_pmovmskb128(CharVector(lanes))));
#else
        int length = 0;
        while (length < 16 && lanes[length]) ++length;
#endif
        cursor += length;
        if (length < 16) return cursor;
    }
}

inline const char* skip_blanks(const char* cursor) {
    return skip_run(cursor, [](ByteVector bytes) {
        return (bytes == ' ') | (bytes == '\n') | (bytes == '\t') | (bytes == '\r');
    });
}

inline const char* skip_word(const char* cursor) {
    return skip_run(cursor, [](ByteVector bytes) {
        const ByteVector lower = bytes | 0x20;
        return ((lower >= 'a') & (lower <= 'z')) | ((bytes >= '0') & (bytes <= '9')) |
               (bytes == '_');
    });
}

}  // namespace bc::frontend::syntax
