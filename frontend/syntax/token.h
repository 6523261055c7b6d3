// The tokens of BL.
#pragma once

#include <cstdint>

#include "support/interner.h"

namespace bc::frontend {

// clang-format off
enum class TokenKind : uint8_t {
    // Keywords, in the order of `known_names`.
    auto_, break_, cast, catch_, continue_, debugbreak, default_, defer, else_, enum_, false_, fn,
    if_, loop, null, return_, struct_, switch_, then, true_, union_, unreachable, using_, test_cases,

    open_paren, close_paren, open_bracket, close_bracket, open_brace, close_brace,
    comma, semicolon, colon, dot, range, range_inclusive, ellipsis, arrow,
    question, at, dollar, tilde, bang,

    plus, minus, star, slash, percent, ampersand, bar, caret,
    shift_left, shift_right, shift_right_zero,
    equal, not_equal, less, less_equal, greater, greater_equal, identical, not_identical,
    and_, or_,

    // Compound assignments, in the order of their operators, and then the plain one.
    plus_assign, minus_assign, star_assign, slash_assign, percent_assign, ampersand_assign,
    bar_assign, caret_assign, shift_left_assign, shift_right_assign, shift_right_zero_assign,
    assign,

    identifier,  // `value` is the name.
    directive,   // `value` is the name after the `#`.
    number,      // Also a character. `value` is the index among the file's numbers.
    string,      // `value` is the index among the file's strings.
    invalid,     // Where the lexer found a mistake.
    end,
};
// clang-format on

struct Token {
    TokenKind kind = TokenKind::end;
    uint32_t offset = 0;
    uint32_t size = 0;
    uint32_t value = 0;

    Name name() const { return Name(value); }
    uint32_t end() const { return offset + size; }
};

}  // namespace bc::frontend
