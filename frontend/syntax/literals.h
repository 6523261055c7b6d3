// Reads the values of number, character and string literals.
#pragma once

#include <cstdint>
#include <string>

#include "frontend/source/error_code.h"
#include "frontend/syntax/nodes.h"

namespace bc::frontend::syntax {

struct LexicalError {
    ErrorCode code;
    const char* position;
    std::string text;
};

struct NumberValue {
    NumberType type = NumberType::plain;
    uint64_t bits = 0;
};

// Each starts at the literal's first byte and leaves `cursor` after its last, or throws a
// LexicalError. Zero bytes follow `end`.
NumberValue read_number(const char*& cursor);
NumberValue read_character(const char*& cursor, const char* end);
void read_string(const char*& cursor, const char* end, std::string& bytes);

constexpr bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

constexpr bool is_word_byte(char byte) {
    return is_digit(byte) || byte == '_' || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

}  // namespace bc::frontend::syntax
