#include "frontend/syntax/layout.h"

#include <algorithm>
#include <optional>
#include <vector>

namespace bc::frontend::syntax {
namespace {

using enum TokenKind;

struct Suspect {
    uint32_t offset;
    const char* remark;
};

// A string may span lines, but then it is not followed by what looks like the start of a text.
std::optional<Suspect> find_open_string(const SourceFile& file, std::span<const Token> tokens) {
    for (const Token& token : tokens) {
        const std::string_view rest = file.text().substr(token.offset);
        if (token.kind == string && rest.find('\n') < token.size &&
            rest.find_first_of(",;)}\r\n", token.size) != token.size)
            return Suspect{token.offset, "This string runs past its line; is a quote missing?"};
    }
    return std::nullopt;
}

bool has_balanced_braces(std::span<const Token> tokens) {
    return std::ranges::count(tokens, open_brace, &Token::kind) ==
           std::ranges::count(tokens, close_brace, &Token::kind);
}

// A '}' that starts a line stands below the start of its '{''s line, or of that one's statement.
std::optional<Suspect> find_stray_brace(const SourceFile& file, std::span<const Token> tokens) {
    struct Opening {
        uint32_t offset;
        uint32_t line_indent;
        uint32_t statement_indent;
    };
    std::vector<Opening> open;
    Opening here = {};
    Token previous = {semicolon};
    for (const Token& token : tokens) {
        const uint32_t line_start = file.line_start(file.line_at(token.offset));
        const bool starts_line = previous.end() <= line_start;
        const bool starts_statement = previous.kind == semicolon || previous.kind == open_brace ||
                                      previous.kind == close_brace;
        previous = token;
        here.offset = token.offset;
        if (starts_line) here.line_indent = token.offset - line_start;
        if (starts_line && starts_statement) here.statement_indent = here.line_indent;
        if (token.kind == open_brace) open.push_back(here);
        if (token.kind != close_brace) continue;
        if (open.empty()) return std::nullopt;
        const Opening match = open.back();
        open.pop_back();
        if (!starts_line || here.line_indent == match.line_indent ||
            here.line_indent == match.statement_indent)
            continue;
        if (here.line_indent > match.line_indent)
            return Suspect{token.offset, "By its indentation, this '}' has no '{'."};
        open.push_back(match);
        break;
    }
    if (open.empty()) return std::nullopt;
    return Suspect{open.back().offset, "By the indentation, this '{' has no '}'."};
}

}  // namespace

void explain_by_layout(const SourceFile& file, std::span<const Token> tokens, Diagnostics& errors) {
    std::optional<Suspect> suspect = find_open_string(file, tokens);
    const bool is_whole = std::ranges::count(tokens, invalid, &Token::kind) == 0;
    if (!suspect && is_whole && !has_balanced_braces(tokens))
        suspect = find_stray_brace(file, tokens);
    if (!suspect) return;
    const auto first = std::ranges::find_if(errors, [&](const Diagnostic& error) {
        return error.is_error() && error.location.offset >= suspect->offset;
    });
    if (first == errors.end()) return;
    first->notes.push_back({{&file, suspect->offset}, suspect->remark});
    errors.erase(first + 1, errors.end());
}

}  // namespace bc::frontend::syntax
