// Statements and blocks.

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "frontend/syntax/grammar.h"
#include "support/scoped_value.h"

namespace bc::frontend::syntax {
namespace {

using enum TokenKind;

void expect_semicolon(Parser& parser) {
    parser.expect(semicolon, ErrorCode::missing_semicolon, "';'");
}

// `first` and the expressions that follow it after commas.
Nodes parse_list_from(Parser& parser, NodeId first) {
    const size_t list = parser.begin_list();
    if (first) parser.add_to_list(first);
    while (first && parser.accept(comma)) {
        parser.add_to_list(
            expect_expression(parser, ErrorCode::missing_expression, "a value after ','"));
    }
    return parser.end_list(list);
}

// `a, b = c, d` has been read as far as `a`, and reads on as the list `b = c`, `d`.
NodeId parse_multiple_assignment(Parser& parser, NodeId first) {
    const size_t targets = parser.begin_list();
    NodeId last = first;
    while (!parser.tree.is(last, Kind::assignment)) {
        parser.add_to_list(last);
        parser.expect(comma, ErrorCode::missing_semicolon, "'=' and the values");
        last =
            expect_expression(parser, ErrorCode::missing_semicolon, "another place to assign to");
    }
    const Assignment middle = parser.tree.get<Assignment>(last);
    if (middle.is_compound)
        parser.fail(middle.offset, ErrorCode::invalid_expression,
                    "only '=' assigns several values");
    parser.add_to_list(middle.target);
    const Nodes places = parser.end_list(targets);
    return parser.tree.add(
        MultipleAssignment{middle.offset, places, parse_list_from(parser, middle.value)});
}

NodeId parse_jump(Parser& parser, Kind kind, ErrorCode outside_loop) {
    const Token& token = parser.advance();
    if (!parser.surroundings.in_loop) {
        parser.report(token.offset, outside_loop,
                      fmt::format("'{}' is not inside a loop", parser.spelling(token)));
    }
    return parser.tree.add(Node{kind, token.offset});
}

NodeId parse_yield(Parser& parser) {
    const uint32_t offset = parser.advance().offset;
    const TokenKind after = parser.peek(1).kind;
    const bool is_delegated =
        parser.at_word(known("from")) && (after == identifier || after == open_paren ||
                                          after == at || after == string || after == open_bracket);
    if (is_delegated) parser.advance();
    NodeId value = expect_expression(parser, ErrorCode::missing_expression, "a value to yield");
    if (!is_delegated && parser.at(comma))
        value = parser.tree.add(Compound{offset, {}, parse_list_from(parser, value)});
    return parser.tree.add(Yield{offset, is_delegated, value});
}

// Reads on if `statement` is only the first place of several.
NodeId with_further_places(Parser& parser, NodeId statement) {
    const bool assigns_several = statement && parser.at(comma) &&
                                 !parser.tree.is(statement, Kind::assignment) &&
                                 parser.tree[statement].kind < Kind::declaration;
    return assigns_several ? parse_multiple_assignment(parser, statement) : statement;
}

// Words that start a statement in other languages.
void reject_foreign_keyword(Parser& parser, const Token& first) {
    const TokenKind next = parser.peek().kind;
    const bool may_end_here = next == semicolon || next == else_ || next == comma ||
                              next == close_paren || next == close_bracket || next == close_brace;
    if (first.kind != identifier || may_end_here) return;
    const std::string_view word = parser.spelling(first);
    std::string_view advice;
    if (word == "for") advice = "write 'loop i := 0; i < n; i += 1 {}' or 'loop x in items {}'";
    if (word == "while" || word == "do") advice = "write 'loop condition {}'";
    if (word == "let" || word == "var" || word == "const")
        advice = "write 'name := value;' or 'name :: value;'";
    if (word == "elif") advice = "write 'else if'";
    if (!advice.empty())
        parser.fail(first.offset, ErrorCode::missing_semicolon,
                    fmt::format("BL has no '{}'; {}", word, advice));
    if (word == "yield") {
        parser.fail(first.offset, ErrorCode::missing_semicolon,
                    "'yield' needs a function marked '#generator'");
    }
}

// `for (` would read as a call and fail inside the brackets, with a message beside the point.
bool at_c_loop(const Parser& parser) {
    return parser.at(identifier) && parser.at(open_paren, 1) && parser.at(identifier, 2) &&
           (parser.at(identifier, 3) || parser.at(colon, 3)) &&
           parser.spelling(parser.peek()) == "for";
}

NodeId try_simple_statement(Parser& parser) {
    const Token& first = parser.peek();
    switch (first.kind) {
        case return_:
            parser.advance();
            return parser.tree.add(
                Return{first.offset, parse_list_from(parser, try_expression(parser))});
        case break_: return parse_jump(parser, Kind::break_, ErrorCode::stray_break);
        case continue_: return parse_jump(parser, Kind::continue_, ErrorCode::stray_continue);
        case unreachable: return parser.tree.add(Node{Kind::unreachable, parser.advance().offset});
        case debugbreak: return parser.tree.add(Node{Kind::debugbreak, parser.advance().offset});
        default: break;
    }
    if (parser.surroundings.in_generator && parser.at_word(known("yield")))
        return parse_yield(parser);
    if (at_c_loop(parser)) reject_foreign_keyword(parser, parser.advance());
    const NodeId expression = try_expression(parser);
    if (expression && !parser.at(semicolon)) reject_foreign_keyword(parser, first);
    return expression;
}

// An `if` whose last branch is inline takes a `;`, which may be left out after another.
void end_inline_branch(Parser& parser, NodeId branch) {
    if (parser.tree.is(branch, Kind::block)) return;
    if (parser.previous().kind != semicolon || parser.at(semicolon)) expect_semicolon(parser);
}

NodeId parse_if(Parser& parser, bool is_static) {
    const Nesting nesting(parser, Nesting::link);
    If statement{parser.advance().offset, is_static};
    if (at_declaration(parser)) {
        statement.declaration = parse_declaration(parser);
        expect_semicolon(parser);
    }
    statement.condition = expect_expression(parser, ErrorCode::missing_expression, "a condition");
    const bool is_inline = parser.accept(then) && !parser.at(open_brace);
    if (!is_inline && !parser.at(open_brace))
        parser.fail_expecting(ErrorCode::missing_statement, "'{' or 'then'");
    statement.if_true = is_inline
                            ? with_further_places(parser, expect_inline_statement(parser, "'then'"))
                            : parse_block(parser);
    if (!parser.accept(else_)) {
        end_inline_branch(parser, statement.if_true);
    } else if (parser.at(if_) || (is_static && parser.at_directive(known("if")))) {
        statement.if_false = parse_if(parser, is_static);
    } else if (is_inline || parser.at(open_brace)) {
        statement.if_false = with_further_places(parser, expect_inline_statement(parser, "'else'"));
        end_inline_branch(parser, statement.if_false);
    } else {
        parser.fail_expecting(ErrorCode::unexpected_token, "'{' or 'if' after 'else'");
    }
    return parser.tree.add(statement);
}

NodeId parse_loop_body(Parser& parser) {
    if (!parser.at(open_brace))
        parser.fail_expecting(ErrorCode::missing_body, "'{' and the body of the loop");
    const ScopedValue inside(parser.surroundings.in_loop, true);
    return parse_block(parser);
}

bool at_loop_in(const Parser& parser) {
    size_t ahead = parser.at(ampersand) ? 1 : 0;
    if (!parser.at(identifier, ahead)) return false;
    if (parser.at(comma, ahead + 1)) ahead += 2;
    return parser.at_word(known("in"), ahead + 1);
}

NodeId parse_loop_in(Parser& parser, uint32_t offset, LoopMode mode) {
    const auto binding = [&] {
        const Token& name = parser.expect(identifier, ErrorCode::missing_name, "a name");
        return Binding{name.name(), name.offset};
    };
    LoopIn statement{offset, mode, parser.accept(ampersand), binding()};
    if (parser.accept(comma)) statement.index = binding();
    parser.advance();
    statement.source =
        expect_expression_or_range(parser, ErrorCode::missing_expression, "what to loop over");
    statement.body = parse_loop_body(parser);
    return parser.tree.add(statement);
}

NodeId parse_loop(Parser& parser, LoopMode mode) {
    Loop statement{parser.advance().offset, mode};
    if (at_loop_in(parser)) return parse_loop_in(parser, statement.offset, mode);
    if (mode == LoopMode::parallel)
        parser.fail_expecting(ErrorCode::bad_parallel_body,
                              "'name in' and a range, an array or a slice");
    if (at_declaration(parser) || parser.at(semicolon)) {
        if (!parser.at(semicolon)) statement.declaration = parse_declaration(parser);
        expect_semicolon(parser);
        statement.condition = try_expression(parser);
        expect_semicolon(parser);
        statement.step = with_further_places(parser, try_expression(parser));
    } else {
        statement.condition = try_expression(parser);
    }
    statement.body = parse_loop_body(parser);
    return parser.tree.add(statement);
}

Case parse_case(Parser& parser) {
    const size_t values = parser.begin_list();
    if (!parser.accept(default_)) {
        parser.add_to_list(
            expect_expression_or_range(parser, ErrorCode::missing_body, "a case or '}'"));
        while (parser.accept(comma)) {
            parser.add_to_list(
                expect_expression_or_range(parser, ErrorCode::missing_name, "a value after ','"));
        }
    }
    Case result = {parser.end_list(values), {}};
    if (parser.at(open_brace)) {
        result.body = parse_block(parser);
    } else {
        parser.expect(semicolon, ErrorCode::missing_semicolon, "a block or ';' after the case");
    }
    return result;
}

NodeId parse_switch(Parser& parser) {
    const uint32_t offset = parser.advance().offset;
    const NodeId subject =
        expect_expression(parser, ErrorCode::missing_expression, "a value to switch on");
    parser.expect(open_brace, ErrorCode::missing_body, "'{' and the cases");
    std::vector<Case> cases;
    bool has_default = false;
    while (!parser.accept(close_brace)) {
        if (parser.at(default_) && std::exchange(has_default, true)) {
            parser.report(parser.peek().offset, ErrorCode::second_default,
                          "this switch already has a 'default'");
        }
        cases.push_back(parse_case(parser));
    }
    if (cases.empty()) parser.warn(offset, "this switch has no cases");
    return parser.tree.add(Switch{offset, subject, parser.tree.add_list<Case>(cases)});
}

NodeId parse_parallel(Parser& parser) {
    const uint32_t offset = parser.advance().offset;
    if (parser.at(loop)) return parse_loop(parser, LoopMode::parallel);
    if (!parser.at(open_brace))
        parser.fail_expecting(ErrorCode::missing_body, "'loop' or '{' after '#parallel'");
    return parser.tree.add(Job{offset, parse_block(parser)});
}

NodeId try_compound_statement(Parser& parser) {
    switch (parser.peek().kind) {
        case open_brace: return parse_block(parser);
        case if_: return parse_if(parser, false);
        case loop: return parse_loop(parser, LoopMode::plain);
        case switch_: return parse_switch(parser);
        case directive:
            if (parser.at_directive(known("if"))) return parse_if(parser, true);
            if (parser.at_directive(known("loop"))) return parse_loop(parser, LoopMode::expanded);
            if (parser.at_directive(known("parallel"))) return parse_parallel(parser);
            return {};
        default: return {};
    }
}

// One of the statements that end in `;`.
NodeId parse_terminated_statement(Parser& parser) {
    const uint32_t offset = parser.peek().offset;
    if (at_declaration(parser)) return parse_declaration(parser);
    if (parser.accept(defer)) {
        return parser.tree.add(Defer{
            offset,
            with_further_places(parser, expect_expression(parser, ErrorCode::missing_expression,
                                                          "an expression to defer"))});
    }
    if (parser.accept(using_)) {
        parser.tree.has_using = true;
        return parser.tree.add(
            Using{offset,
                  expect_expression(parser, ErrorCode::missing_expression, "a module or an enum")});
    }
    if (parser.at_directive(known("import")) || parser.at_directive(known("load")))
        reject_directive(parser);
    const NodeId statement = try_simple_statement(parser);
    if (!statement) parser.fail_expecting(ErrorCode::unclosed_block, "a statement or '}'");
    return with_further_places(parser, statement);
}

NodeId parse_statement(Parser& parser) {
    if (parser.at(semicolon)) {
        parser.warn(parser.advance().offset, "this ';' ends no statement");
        return {};
    }
    if (const NodeId compound = try_compound_statement(parser)) return compound;
    if (parser.at_directive(known("when"))) return parse_when(parser, parse_statement);
    if (parser.at(enum_)) {
        const NodeId declaration = parse_nameless_enumeration(parser);
        parser.accept(semicolon);
        return declaration;
    }
    const NodeId statement = parse_terminated_statement(parser);
    expect_semicolon(parser);
    return statement;
}

}  // namespace

NodeId parse_block(Parser& parser) {
    const Nesting nesting(parser);
    const uint32_t offset = parser.advance().offset;
    const Nodes statements = parse_items(parser, parse_statement);
    const uint32_t end_offset =
        parser.expect(close_brace, ErrorCode::unclosed_block, "'}' to close the block").offset;
    const auto list = parser.tree[statements];
    const bool needs_scope = std::any_of(list.begin(), list.end(), [&](NodeId statement) {
        const Kind kind = parser.tree[statement].kind;
        return kind == Kind::declaration || kind == Kind::using_ || kind == Kind::when;
    });
    return parser.tree.add(Block{offset, statements, end_offset, needs_scope});
}

NodeId expect_inline_statement(Parser& parser, std::string_view after) {
    const Nesting nesting(parser);
    if (at_declaration(parser) || parser.at(defer) || parser.at(using_)) {
        parser.fail(parser.peek().offset, ErrorCode::misplaced_declaration,
                    fmt::format("this would end with the {} that holds it; use a block", after));
    }
    NodeId statement = try_compound_statement(parser);
    if (!statement) statement = try_simple_statement(parser);
    if (!statement)
        parser.fail_expecting(ErrorCode::missing_statement,
                              fmt::format("a statement after {}", after));
    return statement;
}

}  // namespace bc::frontend::syntax
