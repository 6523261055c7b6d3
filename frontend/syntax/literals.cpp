#include "frontend/syntax/literals.h"

#include <bit>
#include <charconv>
#include <cstdlib>
#include <optional>

namespace bc::frontend::syntax {
namespace {

constexpr unsigned not_a_digit = 99;

unsigned digit_value(char byte) {
    if (is_digit(byte)) return byte - '0';
    const char letter = static_cast<char>(byte | 0x20);
    return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : not_a_digit;
}

// Nothing if the value needs more than 64 bits.
std::optional<uint64_t> read_digits(const char*& cursor, unsigned base) {
    uint64_t value = 0;
    bool overflowed = false;
    for (unsigned digit = 0; (digit = digit_value(*cursor)) < base; ++cursor) {
        overflowed |= __builtin_mul_overflow(value, base, &value);
        overflowed |= __builtin_add_overflow(value, digit, &value);
    }
    return overflowed ? std::nullopt : std::optional(value);
}

uint64_t read_integer(const char*& cursor, unsigned base, const char* start) {
    if (const auto value = read_digits(cursor, base)) return *value;
    throw LexicalError{ErrorCode::overflow, start, "this number does not fit in 64 bits"};
}

// A letter that ends a decimal literal and fixes its type.
NumberType suffix_at(const char* cursor) {
    if (is_word_byte(cursor[1])) return NumberType::plain;
    switch (*cursor) {
        case 'd': return NumberType::s32;
        case 'D': return NumberType::s64;
        case 'u': return NumberType::u32;
        case 'U': return NumberType::u64;
        case 'f': return NumberType::f32;
        case 'F': return NumberType::f64;
        default: return NumberType::plain;
    }
}

// Correctly rounded for `Real` itself, which going through a double would not be.
template <typename Real>
uint64_t real_bits(const char* start, const char* end) {
    Real value = 0;
    if (std::from_chars(start, end, value).ec != std::errc()) {
        // Out of range: this gives the infinity, the zero or the subnormal.
        value = static_cast<Real>(std::strtod(std::string(start, end).c_str(), nullptr));
    }
    return std::bit_cast<uint64_t>(static_cast<double>(value));
}

bool starts_exponent(const char* cursor) {
    return (*cursor | 0x20) == 'e' &&
           is_digit(cursor[cursor[1] == '+' || cursor[1] == '-' ? 2 : 1]);
}

// `cursor` is after the digits of the whole part.
NumberValue read_real(const char*& cursor, const char* start) {
    if (*cursor == '.') ++cursor;
    while (is_digit(*cursor)) ++cursor;
    if (starts_exponent(cursor)) {
        cursor += is_digit(cursor[1]) ? 1 : 2;
        read_integer(cursor, 10, start);
    } else if ((*cursor | 0x20) == 'e' && !is_word_byte(cursor[1])) {
        throw LexicalError{ErrorCode::invalid_token, cursor, "this exponent has no digits"};
    }
    const char* end = cursor;
    const NumberType suffix = suffix_at(cursor);
    if (suffix == NumberType::f32 || suffix == NumberType::f64) ++cursor;
    if (suffix == NumberType::f32) return {NumberType::f32, real_bits<float>(start, end)};
    return {NumberType::f64, real_bits<double>(start, end)};
}

char read_numeric_escape(const char*& cursor, unsigned base, const char* start) {
    const auto value = read_digits(cursor, base);
    if (value && *value <= UINT8_MAX) return static_cast<char>(*value);
    throw LexicalError{ErrorCode::overflow, start,
                       "this escape is above 255; it takes every digit that follows it"};
}

// C's form, of up to three digits.
char read_octal_escape(const char*& cursor, const char* start) {
    std::string digits;
    while (digits.size() < 3 && digit_value(*cursor) < 8) digits += *cursor++;
    const char* text = digits.c_str();
    return read_numeric_escape(text, 8, start);
}

// `cursor` is at the backslash.
char read_escape(const char*& cursor) {
    const char* start = cursor++;
    if (*cursor >= '1' && *cursor <= '7') return read_octal_escape(cursor, start);
    switch (const char letter = *cursor++) {
        case 'a': return '\a';
        case 'b': return '\b';
        case 'f': return '\f';
        case 'n': return '\n';
        case 'r': return '\r';
        case 't': return '\t';
        case 'v': return '\v';
        case '0': return read_numeric_escape(cursor, 8, start);
        case 'x': return read_numeric_escape(cursor, 16, start);
        case '\\':
        case '\'':
        case '"':
        case '?': return letter;
        default:
            throw LexicalError{ErrorCode::invalid_token, start,
                               "unknown escape; a backslash itself is written '\\\\'"};
    }
}

size_t line_break_size(const char* cursor) {
    return cursor[0] == '\n' ? 1 : cursor[0] == '\r' && cursor[1] == '\n' ? 2 : 0;
}

}  // namespace

NumberValue read_number(const char*& cursor) {
    const char* start = cursor;
    if (*start == '0') {
        const char prefix = static_cast<char>(start[1] | 0x20);
        if (const unsigned base = prefix == 'x' ? 16 : prefix == 'b' ? 2 : prefix == 'o' ? 8 : 0) {
            cursor += 2;
            if (digit_value(*cursor) >= base)
                throw LexicalError{ErrorCode::invalid_token, start, "this number has no digits"};
            return {NumberType::plain, read_integer(cursor, base, start)};
        }
    }
    while (is_digit(*cursor)) ++cursor;
    const NumberType suffix = suffix_at(cursor);
    const bool has_point = cursor[0] == '.' && cursor[1] != '.';
    if (has_point || starts_exponent(cursor) || suffix == NumberType::f32 ||
        suffix == NumberType::f64) {
        return read_real(cursor, start);
    }
    cursor = start;
    const bool is_octal = *start == '0' && suffix == NumberType::plain;
    const uint64_t value = read_integer(cursor, is_octal ? 8 : 10, start);
    if (suffix != NumberType::plain) ++cursor;
    return {suffix, value};
}

NumberValue read_character(const char*& cursor, const char* end) {
    const char* start = cursor++;
    if (*cursor == '\'') {
        throw LexicalError{ErrorCode::empty_character, start,
                           "a character literal cannot be empty"};
    }
    char value = 0;
    if (cursor < end) value = *cursor == '\\' ? read_escape(cursor) : *cursor++;
    if (*cursor != '\'') {
        throw LexicalError{ErrorCode::unclosed_text, start,
                           "a character literal holds one byte; text goes in double quotes"};
    }
    ++cursor;
    return {NumberType::u8, static_cast<uint8_t>(value)};
}

void read_string(const char*& cursor, const char* end, std::string& bytes) {
    const char* start = cursor++;
    while (*cursor != '"') {
        if (cursor + 1 >= end) {
            throw LexicalError{ErrorCode::unclosed_text, start, "this string is never closed"};
        }
        if (const size_t size = line_break_size(cursor)) {
            bytes += '\n';
            cursor += size;
        } else if (*cursor != '\\') {
            bytes += *cursor++;
        } else if (const size_t dropped = line_break_size(cursor + 1)) {
            cursor += 1 + dropped;
        } else {
            bytes += read_escape(cursor);
        }
    }
    ++cursor;
}

}  // namespace bc::frontend::syntax
