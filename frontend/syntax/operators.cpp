// How operators are spelled, in messages and as the names of their overloads.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/syntax/grammar.h"

namespace bc::frontend::syntax {
namespace {

// In the order of their enums.
constexpr auto binary_spellings = std::to_array<std::string_view>({
    "+",  "-",  "*", "/",  "%", "&",  "|",   "^",   "<<", ">>", ">>>",
    "==", "!=", "<", "<=", ">", ">=", "===", "!==", "&&", "||",
});
constexpr auto unary_spellings =
    std::to_array<std::string_view>({"-", "+", "!", "~", "@", "&", "auto", "#run", "..."});

Name overload_name(std::string_view spelling) {
    const auto* found =
        std::find(known_names.begin(), known_names.end(), fmt::format("operator {}", spelling));
    return found == known_names.end() ? Name() : Name(found - known_names.begin());
}

}  // namespace

std::string_view spelling_of(BinaryOp op) {
    return binary_spellings[static_cast<size_t>(op)];
}

std::string_view spelling_of(UnaryOp op) {
    return unary_spellings[static_cast<size_t>(op)];
}

std::string_view spelling_of(Builtin builtin) {
    return known_names[known("sizeof").index() + static_cast<size_t>(builtin)];
}

Name operator_name(BinaryOp op) {
    return overload_name(spelling_of(op));
}

Name operator_name(UnaryOp op) {
    return op == UnaryOp::address ? Name() : overload_name(spelling_of(op));
}

Name assigning_operator_name(BinaryOp op) {
    return overload_name(fmt::format("{}=", spelling_of(op)));
}

// `operator` is an ordinary name unless one to three tokens and then `::` follow it.
bool at_operator_name(const Parser& parser) {
    if (!parser.at_word(known("operator"))) return false;
    for (size_t ahead = 1; ahead <= 4; ++ahead) {
        const TokenKind kind = parser.peek(ahead).kind;
        if (kind == TokenKind::colon) return ahead > 1 && parser.at(TokenKind::colon, ahead + 1);
        if (kind == TokenKind::comma || kind == TokenKind::semicolon || kind == TokenKind::end ||
            kind == TokenKind::open_brace || kind == TokenKind::close_brace) {
            break;
        }
    }
    return false;
}

Binding parse_operator_name(Parser& parser) {
    const uint32_t offset = parser.advance().offset;
    std::string spelling;
    while (!parser.at(TokenKind::colon)) spelling += parser.spelling(parser.advance());
    const Name name = overload_name(spelling);
    if (!name) {
        parser.fail(offset, ErrorCode::bad_operator,
                    fmt::format("'{}' cannot be overloaded", spelling));
    }
    return {name, offset};
}

}  // namespace bc::frontend::syntax
