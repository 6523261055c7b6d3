// The state that the grammar's functions share: a cursor over the tokens, the tree being built, and
// the ways to report a mistake and to go on after one.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/lexer.h"
#include "frontend/syntax/names.h"
#include "frontend/syntax/parse.h"

namespace bc::frontend::syntax {

// Unwinds to where the parser can recover. The error has been reported already.
struct SyntaxError {};

// What the constructs around the cursor allow.
struct Surroundings {
    bool in_function = false;
    bool in_generator = false;
    bool in_loop = false;
    bool in_signature = false;
    bool in_record = false;
};

class Parser {
public:
    Parser(const SourceFile& file, ParseOptions parse_options, ParserMemory& memory,
           Literals literals, Diagnostics& diagnostics);

    const Token& peek(size_t ahead = 0) const { return next_[ahead]; }
    const Token& previous() const { return next_[-1]; }
    std::span<const Token> passed() const { return {first_, next_}; }
    const Token& advance() { return *next_++; }
    bool at(TokenKind kind, size_t ahead = 0) const { return next_[ahead].kind == kind; }
    bool at_word(Name name, size_t ahead = 0) const {
        return at(TokenKind::identifier, ahead) && peek(ahead).name() == name;
    }
    bool at_directive(Name name) const { return at(TokenKind::directive) && peek().name() == name; }
    bool accept(TokenKind kind) {
        const bool found = at(kind);
        next_ += found ? 1 : 0;
        return found;
    }
    // `wanted` completes "expected ...".
    const Token& expect(TokenKind kind, ErrorCode code, std::string_view wanted) {
        if (!at(kind)) fail_expecting(code, wanted);
        return advance();
    }

    [[noreturn]] void fail_expecting(ErrorCode code, std::string_view wanted);
    [[noreturn]] void fail(uint32_t offset, ErrorCode code, std::string text);
    // For a mistake that leaves the parser on its way.
    void report(uint32_t offset, ErrorCode code, std::string text);
    void warn(uint32_t offset, std::string text) {
        report(offset, ErrorCode::none, std::move(text));
    }

    // After an error in the item that began at `start`, moves to the next item of the same list.
    // Throws if the layout does not show where that is, since a guess would give false errors.
    void recover(const Token& start);

    std::string_view spelling(const Token& token) const;
    size_t column_of(const Token& token) const;
    bool starts_line(const Token& token) const;
    bool has_failed() const { return has_failed_; }
    const SourceFile& file() const { return file_; }
    const Literals& literals() const { return literals_; }

    // Lists nest, so their elements wait on a stack until the innermost is complete.
    size_t begin_list() const { return pending_.size(); }
    void add_to_list(NodeId element) { pending_.push_back(element); }
    Nodes end_list(size_t start) {
        const Nodes list = tree.add_list(std::span<const NodeId>(pending_).subspan(start));
        pending_.resize(start);
        return list;
    }
    void drop_list(size_t start) { pending_.resize(start); }

    Tree& tree;
    ParseOptions options;
    Surroundings surroundings;
    size_t depth = 0;

private:
    const SourceFile& file_;
    const Token* first_;
    const Token* next_;
    Literals literals_;
    Diagnostics& diagnostics_;
    std::vector<NodeId> pending_;
    bool has_failed_ = false;
};

// Bounds the depth of the tree, over which every later phase recurses. A link of a chain, such as a
// long sum or a run of `else if`s, counts for less than a level of brackets.
class Nesting {
public:
    static constexpr size_t bracket = 100;
    static constexpr size_t link = 1;

    explicit Nesting(Parser& parser, size_t weight = bracket)
        : parser_(parser), outer_(parser.depth) {
        deepen(weight);
    }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { parser_.depth = outer_; }

    void deepen(size_t weight) {
        if ((parser_.depth += weight) > limit) fail();
    }

private:
    static constexpr size_t limit = 2000 * bracket;
    [[noreturn]] void fail() const;

    Parser& parser_;
    size_t outer_;
};

}  // namespace bc::frontend::syntax
