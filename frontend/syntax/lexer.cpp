#include "frontend/syntax/lexer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "frontend/source/characters.h"
#include "frontend/syntax/byte_scan.h"
#include "frontend/syntax/names.h"

namespace bc::frontend::syntax {
namespace {

using enum TokenKind;

struct Punctuator {
    std::string_view spelling;
    TokenKind kind;
};

// Those with one first byte stand together, the longest first.
// clang-format off
constexpr auto punctuators = std::to_array<Punctuator>({
    {"(", open_paren}, {")", close_paren}, {"[", open_bracket}, {"]", close_bracket},
    {"{", open_brace}, {"}", close_brace}, {",", comma}, {";", semicolon}, {":", colon},
    {"?", question}, {"@", at}, {"$", dollar}, {"~", tilde},
    {"...", ellipsis}, {"..=", range_inclusive}, {"..", range}, {".", dot},
    {"+=", plus_assign}, {"+", plus}, {"-=", minus_assign}, {"-", minus},
    {"*=", star_assign}, {"*", star}, {"/=", slash_assign}, {"/", slash},
    {"%=", percent_assign}, {"%", percent}, {"^=", caret_assign}, {"^", caret},
    {"&&", and_}, {"&=", ampersand_assign}, {"&", ampersand},
    {"||", or_}, {"|=", bar_assign}, {"|", bar},
    {"===", identical}, {"==", equal}, {"=>", arrow}, {"=", assign},
    {"!==", not_identical}, {"!=", not_equal}, {"!", bang},
    {"<<=", shift_left_assign}, {"<<", shift_left}, {"<=", less_equal}, {"<", less},
    {">>>=", shift_right_zero_assign}, {">>>", shift_right_zero}, {">>=", shift_right_assign},
    {">>", shift_right}, {">=", greater_equal}, {">", greater},
});
// clang-format on

enum class ByteClass : uint8_t { stray, letter, digit, punctuation, special };

// What a token that starts with a given byte can be.
struct Start {
    ByteClass byte_class = ByteClass::stray;
    TokenKind alone = end;    // The punctuator of just this byte.
    uint8_t longest = 0;      // The first candidate among `punctuators`.
    bool may_extend = false;  // The byte is the second of some punctuator.
};

constexpr std::array<Start, 256> starts = [] {
    std::array<Start, 256> table = {};
    for (size_t byte = 0; byte < 128; ++byte) {
        if (is_word_byte(static_cast<char>(byte))) table[byte].byte_class = ByteClass::letter;
        if (is_digit(static_cast<char>(byte))) table[byte].byte_class = ByteClass::digit;
    }
    for (size_t index = punctuators.size(); index-- > 0;) {
        const auto& [spelling, kind] = punctuators[index];
        Start& start = table[spelling[0]];
        start.byte_class = ByteClass::punctuation;
        start.longest = static_cast<uint8_t>(index);
        if (spelling.size() == 1) start.alone = kind;
        if (spelling.size() > 1) table[spelling[1]].may_extend = true;
    }
    for (const char byte : std::string_view("/#\"'")) table[byte].byte_class = ByteClass::special;
    table['.'].may_extend = table['/'].may_extend = true;
    for (char digit = '0'; digit <= '9'; ++digit) table[digit].may_extend = true;
    return table;
}();

const Start& start_of(char byte) {
    return starts[static_cast<uint8_t>(byte)];
}

std::string describe_stray(std::string_view rest) {
    if (std::optional<std::string> complaint = describe_look_alike(rest)) return *complaint;
    const auto byte = static_cast<uint8_t>(rest[0]);
    if (byte > 127) return "only comments and strings may hold characters outside ASCII";
    if (byte < ' ' || byte == 127)
        return fmt::format("unexpected byte 0x{:02x}; is this a text file?", byte);
    return fmt::format("unexpected character '{}'", rest[0]);
}

class Lexer {
public:
    Lexer(std::string_view text, NameCache& names, std::vector<Token>& tokens)
        : begin_(text.data()), end_(begin_ + text.size()), names_(names), tokens_(tokens) {}

    Literals run() {
        tokens_.clear();
        for (const char* cursor = begin_; cursor < end_;) {
            try {
                while ((cursor = skip_blanks(cursor)) < end_) cursor = read_token(cursor);
            } catch (LexicalError& error) {
                cursor = recover(cursor, std::move(error));
            }
        }
        const uint32_t last = tokens_.empty() ? 0 : tokens_.back().end();
        tokens_.insert(tokens_.end(), end_token_count, Token{end, last});
        return std::move(literals_);
    }

private:
    // These take the position of a token's first byte, and give the one after its last.
    const char* read_token(const char* cursor) {
        switch (start_of(*cursor).byte_class) {
            case ByteClass::letter: return read_word(cursor);
            case ByteClass::punctuation: return read_punctuator(cursor);
            case ByteClass::digit: return add_number(cursor, read_number);
            case ByteClass::special: return read_special(cursor);
            case ByteClass::stray: break;
        }
        throw LexicalError{ErrorCode::invalid_token, cursor, describe_stray({cursor, end_})};
    }

    // Only the first mistake of a line is kept, since the others mostly follow from it.
    const char* recover(const char* start, LexicalError error) {
        constexpr size_t most_bad_tokens = 100;
        std::vector<LexicalError>& errors = literals_.errors;
        const bool ends_file =
            error.code == ErrorCode::unclosed_comment || ++bad_tokens_ == most_bad_tokens;
        if (errors.empty() || skip_line(errors.back().position) < start)
            errors.push_back(std::move(error));
        add(invalid, start, start + 1);
        return ends_file ? end_ : skip_bad_token(start);
    }

    const char* skip_bad_token(const char* start) const {
        const std::string_view line(start, skip_line(start));
        if (*start == '"') {
            const char* cursor = start + 1;
            while (cursor < end_ && *cursor != '"') cursor += *cursor == '\\' ? 2 : 1;
            return std::min(cursor + 1, end_);
        }
        const std::string_view closer = *start == '\'' ? "'" : "\u201d";
        const bool is_quoted = *start == '\'' || line.starts_with("\u201c");
        const size_t close = is_quoted ? line.find(closer, 1) : std::string_view::npos;
        return close != std::string_view::npos ? start + close + closer.size() : start + 1;
    }

    const char* add(TokenKind kind, const char* start, const char* after, size_t value = 0) {
        tokens_.push_back({kind, static_cast<uint32_t>(start - begin_),
                           static_cast<uint32_t>(after - start), static_cast<uint32_t>(value)});
        return after;
    }

    const char* read_word(const char* start) {
        const char* after = skip_word(start);
        const uint32_t name = names_.intern(NameKey::of_padded({start, after})).index();
        return add(name < keyword_count ? static_cast<TokenKind>(name) : identifier, start, after,
                   name);
    }

    const char* read_punctuator(const char* start) {
        const Start& first = start_of(start[0]);
        if (!start_of(start[1]).may_extend) return add(first.alone, start, start + 1);
        if (start[0] == '.' && is_digit(start[1])) return add_number(start, read_number);
        if (start[0] == '*' && start[1] == '/' && start[2] != '*' && start[2] != '/') {
            throw LexicalError{ErrorCode::invalid_token, start, "'*/' closes no comment"};
        }
        const Punctuator* match = &punctuators[first.longest];
        while (!std::string_view(start, 4).starts_with(match->spelling)) ++match;
        return add(match->kind, start, start + match->spelling.size());
    }

    template <typename Reader>
    const char* add_number(const char* start, Reader read) {
        const char* after = start;
        literals_.numbers.push_back(read(after));
        return add(number, start, after, literals_.numbers.size() - 1);
    }

    const char* read_special(const char* start) {
        if (*start == '#') return read_directive(start);
        if (*start == '/') return read_slash(start);
        if (*start == '\'') {
            return add_number(start,
                              [&](const char*& cursor) { return read_character(cursor, end_); });
        }
        const char* after = start;
        read_string(after, end_, literals_.strings.emplace_back());
        return add(string, start, after, literals_.strings.size() - 1);
    }

    const char* read_directive(const char* start) {
        if (start[1] == '!' && start == begin_) return skip_line(start);
        const char* word = skip_blanks(start + 1);
        if (start_of(*word).byte_class != ByteClass::letter) {
            throw LexicalError{ErrorCode::invalid_token, start,
                               start[1] == '!' ? "'#!' may only start the first line"
                                               : "expected the name of a directive after '#'"};
        }
        const char* after = skip_word(word);
        return add(directive, start, after,
                   names_.intern(NameKey::of_padded({word, after})).index());
    }

    const char* read_slash(const char* start) {
        if (start[1] == '/') return skip_line(start);
        if (start[1] == '*') return skip_comment(start, "", "*/");
        if (start[1] == '+' && !follows_operand()) return skip_comment(start, "/+", "+/");
        return read_punctuator(start);
    }

    bool follows_operand() const {
        if (tokens_.empty()) return false;
        switch (tokens_.back().kind) {
            case identifier:
            case number:
            case close_paren:
            case close_bracket:
            case dollar:
            case true_:
            case false_:
            case null: return true;
            case directive: return tokens_.back().name() == known("line");
            default: return false;
        }
    }

    const char* skip_line(const char* start) const {
        const void* line_end = std::memchr(start, '\n', end_ - start);
        return line_end ? static_cast<const char*>(line_end) : end_;
    }

    // `opener` is empty for a comment that does not nest.
    const char* skip_comment(const char* start, std::string_view opener,
                             std::string_view closer) const {
        size_t depth = 1;
        for (const char* cursor = start + 2; cursor < end_; ++cursor) {
            const std::string_view pair(cursor, 2);
            if (pair != opener && pair != closer) continue;
            depth = pair == opener ? depth + 1 : depth - 1;
            ++cursor;
            if (depth == 0) return cursor + 1;
        }
        throw LexicalError{ErrorCode::unclosed_comment, start, "this comment is never closed"};
    }

    const char* begin_;
    const char* end_;
    NameCache& names_;
    std::vector<Token>& tokens_;
    Literals literals_;
    size_t bad_tokens_ = 0;
};

}  // namespace

Literals tokenize(std::string_view text, NameCache& names, std::vector<Token>& tokens) {
    return Lexer(text, names, tokens).run();
}

}  // namespace bc::frontend::syntax
