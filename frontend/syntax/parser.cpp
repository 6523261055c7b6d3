#include "frontend/syntax/parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/syntax/habits.h"

namespace bc::frontend::syntax {

Parser::Parser(const SourceFile& file, ParseOptions parse_options, ParserMemory& memory,
               Literals literals, Diagnostics& diagnostics)
    : tree(memory.tree),
      options(parse_options),
      file_(file),
      first_(memory.tokens.data()),
      next_(first_),
      literals_(std::move(literals)),
      diagnostics_(diagnostics) {}

std::string_view Parser::spelling(const Token& token) const {
    return file_.text().substr(token.offset, token.size);
}

void Parser::report(uint32_t offset, ErrorCode code, std::string text) {
    has_failed_ |= code != ErrorCode::none;
    // The lexer has said what is wrong with such a line.
    const auto is_near = [&](const LexicalError& error) {
        const uint32_t line =
            file_.line_at(static_cast<uint32_t>(error.position - file_.text().data()));
        return line == file_.line_at(offset);
    };
    const bool is_repeated = !diagnostics_.empty() &&
                             diagnostics_.back().location.offset == offset &&
                             diagnostics_.back().text == text;
    if (is_repeated || at(TokenKind::invalid) || std::ranges::any_of(literals_.errors, is_near))
        return;
    diagnostics_.push_back({code, {&file_, offset}, std::move(text)});
}

void Parser::fail(uint32_t offset, ErrorCode code, std::string text) {
    report(offset, code, std::move(text));
    throw SyntaxError{};
}

void Parser::fail_expecting(ErrorCode code, std::string_view wanted) {
    const std::string found = at(TokenKind::end)      ? "the end of the file"
                              : at(TokenKind::string) ? "a string"
                                                      : fmt::format("'{}'", spelling(peek()));
    // What is missing at the end of a line is shown there, not at whatever comes next.
    const bool is_after_previous =
        next_ != first_ && starts_line(peek()) &&
        (at(TokenKind::end) ||
         (previous().kind != TokenKind::semicolon && previous().kind != TokenKind::open_brace));
    fail(is_after_previous ? previous().end() : peek().offset, code,
         fmt::format("expected {}, found {}{}", wanted, found,
                     is_after_previous ? "" : advice_for_habit(*this)));
}

size_t Parser::column_of(const Token& token) const {
    return token.offset - file_.line_start(file_.line_at(token.offset));
}

bool Parser::starts_line(const Token& token) const {
    return &token == first_ || (&token)[-1].end() + column_of(token) <= token.offset;
}

void Parser::recover(const Token& start) {
    const size_t column = column_of(start);
    int braces = 0;
    for (const Token* token = &start; token->kind != TokenKind::end; ++token) {
        const bool closes = token->kind == TokenKind::close_brace;
        if (token > &start && token >= next_ && braces == 0 && starts_line(*token)) {
            const bool is_sibling = !closes && token->kind != TokenKind::else_ &&
                                    token->kind != TokenKind::open_brace &&
                                    column_of(*token) == column;
            if (is_sibling || (closes && column_of(*token) < column)) {
                next_ = token;
                return;
            }
        }
        braces += token->kind == TokenKind::open_brace ? 1 : closes ? -1 : 0;
        if (braces < 0) break;
    }
    throw SyntaxError{};
}

void Nesting::fail() const {
    parser_.depth = outer_;
    parser_.fail(parser_.peek().offset, ErrorCode::limit_exceeded,
                 fmt::format("this is nested too deeply: the limit is {} levels, or a chain of {}",
                             limit / bracket, limit / link));
}

}  // namespace bc::frontend::syntax
