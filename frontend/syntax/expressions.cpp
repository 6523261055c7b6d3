// Expressions, by precedence climbing.

#include <fmt/core.h>

#include <array>

#include "frontend/source/characters.h"
#include "frontend/syntax/grammar.h"

namespace bc::frontend::syntax {
namespace {

using enum TokenKind;

// Higher levels bind more tightly.
constexpr int no_level = -1;
constexpr int assignment_level = 0;
constexpr int lowest_value_level = 1;
constexpr int sum_level = 9;
constexpr int prefix_level = 11;

// Binary operators and compound assignments are in the same order as tokens and as operations.
constexpr int distance(TokenKind from, TokenKind to) {
    return static_cast<int>(to) - static_cast<int>(from);
}
static_assert(distance(plus, or_) == static_cast<int>(BinaryOp::or_));
static_assert(distance(plus_assign, shift_right_zero_assign) ==
              static_cast<int>(BinaryOp::shift_right_zero));

constexpr auto levels = [] {
    std::array<int8_t, static_cast<size_t>(end) + 1> table = {};
    table.fill(no_level);
    const auto set = [&](int8_t level, TokenKind first, TokenKind last) {
        for (auto kind = static_cast<size_t>(first); kind <= static_cast<size_t>(last); ++kind)
            table[kind] = level;
    };
    set(10, star, percent);
    set(sum_level, plus, minus);
    set(8, shift_left, shift_right_zero);
    set(7, less, greater_equal);
    set(6, equal, not_equal);
    set(6, identical, not_identical);
    set(5, ampersand, ampersand);
    set(4, caret, caret);
    set(3, bar, bar);
    set(2, and_, and_);
    set(lowest_value_level, or_, or_);
    set(assignment_level, plus_assign, assign);
    return table;
}();

int level_of(const Token& token) {
    return levels[static_cast<size_t>(token.kind)];
}

NodeId try_binary(Parser& parser, int lowest_level);

NodeId expect_operand(Parser& parser, int lowest_level, ErrorCode code) {
    const NodeId operand = try_binary(parser, lowest_level);
    if (!operand)
        parser.fail_expecting(
            code, fmt::format("an expression after '{}'", parser.spelling(parser.previous())));
    return operand;
}

NodeId add_number(Parser& parser, uint32_t offset, NumberValue value) {
    return parser.tree.add(Number{offset, value.type, static_cast<uint32_t>(value.bits),
                                  static_cast<uint32_t>(value.bits >> 32)});
}

NodeId parse_identifier(Parser& parser) {
    const Token& token = parser.advance();
    const Name name = token.name();
    if (parser.at(open_paren) && name >= known("sizeof") && name <= known("__destroy")) {
        const auto builtin = static_cast<Builtin>(name.index() - known("sizeof").index());
        return parser.tree.add(BuiltinCall{token.offset, builtin, parse_arguments(parser)});
    }
    return parser.tree.add(Identifier{token.offset, name});
}

NodeId parse_conditional(Parser& parser) {
    const Nesting nesting(parser, Nesting::link);
    const uint32_t offset = parser.advance().offset;
    const NodeId condition =
        expect_expression(parser, ErrorCode::missing_expression, "a condition");
    parser.expect(then, ErrorCode::invalid_expression, "'then' and a value");
    const NodeId if_true = expect_expression(parser, ErrorCode::missing_expression, "a value");
    parser.expect(else_, ErrorCode::missing_expression, "'else' and the other value");
    const NodeId if_false =
        parser.at(if_) ? parse_conditional(parser)
                       : expect_expression(parser, ErrorCode::missing_expression, "a value");
    return parser.tree.add(Conditional{offset, condition, if_true, if_false});
}

NodeId parse_parenthesized(Parser& parser) {
    parser.expect(open_paren, ErrorCode::missing_bracket, "'('");
    const NodeId inner = expect_expression(parser, ErrorCode::missing_expression, "an expression");
    parser.expect(close_paren, ErrorCode::missing_bracket, "')'");
    return inner;
}

NodeId parse_directive_value(Parser& parser) {
    const uint32_t offset = parser.peek().offset;
    const Name name = parser.peek().name();
    if (name != known("line") && name != known("file") && name != known("import") &&
        name != known("defined")) {
        reject_directive(parser);
    }
    parser.advance();
    if (name == known("line"))
        return add_number(parser, offset, {.bits = parser.file().line_at(offset)});
    if (name == known("file"))
        return parser.tree.add(String{offset, parser.tree.add_list<char>(parser.file().path())});
    if (name == known("defined"))
        return parser.tree.add(Defined{offset, parse_parenthesized(parser)});
    if (parser.surroundings.in_function) {
        parser.fail(offset, ErrorCode::misplaced_declaration,
                    "a module is imported only at file scope");
    }
    return parser.tree.add(
        Import{offset, expect_text(parser, ErrorCode::bad_directive_use, "a module's path")});
}

// `name = value`, or a plain expression.
NodeId try_named_value(Parser& parser) {
    if (!parser.at(identifier) || !parser.at(assign, 1)) return try_expression(parser);
    const Token& name = parser.advance();
    parser.advance();
    const NodeId value = expect_expression(parser, ErrorCode::invalid_expression, "a value");
    return parser.tree.add(NamedValue{name.offset, name.name(), value});
}

// `[key] =` starts as an array type does, so look past the matching bracket.
bool at_key(const Parser& parser) {
    size_t ahead = 0;
    for (size_t open = 0; !parser.at(end, ahead); ++ahead) {
        open += parser.at(open_bracket, ahead) ? 1 : 0;
        open -= open > 0 && parser.at(close_bracket, ahead) ? 1 : 0;
        if (open == 0) break;
    }
    return ahead > 0 && parser.at(assign, ahead + 1);
}

NodeId parse_keyed_value(Parser& parser) {
    const uint32_t offset = parser.advance().offset;
    const bool is_rest = parser.at_word(blank_name) && parser.accept(identifier);
    const NodeId key =
        is_rest ? NodeId() : expect_expression(parser, ErrorCode::missing_expression, "a key");
    parser.expect(close_bracket, ErrorCode::missing_bracket, "']'");
    parser.advance();
    return parser.tree.add(KeyedValue{
        offset, key, expect_expression(parser, ErrorCode::invalid_expression, "a value")});
}

NodeId parse_compound(Parser& parser, NodeId type) {
    const uint32_t offset = parser.advance().offset;
    parser.advance();
    const size_t values = parser.begin_list();
    while (const NodeId value =
               at_key(parser) ? parse_keyed_value(parser) : try_named_value(parser)) {
        parser.add_to_list(value);
        if (!parser.accept(comma)) break;
    }
    parser.expect(close_brace, ErrorCode::missing_bracket, "',' or '}'");
    return parser.tree.add(Compound{offset, type, parser.end_list(values)});
}

NodeId try_primary(Parser& parser) {
    const Token& token = parser.peek();
    const auto bare = [&](Kind kind) {
        return parser.tree.add(Node{kind, parser.advance().offset});
    };
    switch (token.kind) {
        case identifier: return parse_identifier(parser);
        case number:
            return add_number(parser, token.offset,
                              parser.literals().numbers[parser.advance().value]);
        case string:
            return parser.tree.add(String{token.offset, expect_text(parser, ErrorCode::none, "")});
        case true_:
        case false_: return parser.tree.add(Boolean{parser.advance().offset, token.kind == true_});
        case null: return bare(Kind::null);
        case dollar: return bare(Kind::caught_error);
        case test_cases: return bare(Kind::test_cases);
        case directive: return parse_directive_value(parser);
        case open_paren: return parse_parenthesized(parser);
        case if_: return parse_conditional(parser);
        case fn: return parse_function_or_group(parser);
        case struct_:
        case union_: return parse_record(parser);
        case enum_: return parse_enumeration(parser);
        case star:
        case open_bracket: return parse_derived_type(parser);
        case question: return parser.surroundings.in_signature ? try_type(parser) : NodeId();
        case dot: return parser.at(open_brace, 1) ? parse_compound(parser, {}) : NodeId();
        default: return {};
    }
}

NodeId parse_call(Parser& parser, NodeId callee) {
    const uint32_t offset = parser.peek().offset;
    const NodeId call = parser.tree.add(Call{offset, callee, parse_arguments(parser)});
    if (!parser.at(catch_)) return call;
    const uint32_t catch_offset = parser.advance().offset;
    return parser.tree.add(Catch{catch_offset, call, expect_inline_statement(parser, "'catch'")});
}

// Gives `low` itself if no range follows.
NodeId parse_range_rest(Parser& parser, NodeId low) {
    if (!parser.at(range) && !parser.at(range_inclusive)) return low;
    const Token& token = parser.advance();
    const NodeId high = try_binary(parser, lowest_value_level);
    if (!high && (token.kind == range_inclusive || !parser.at(close_bracket))) {
        parser.fail_expecting(ErrorCode::missing_expression, "the end of the range");
    }
    return parser.tree.add(Range{token.offset, token.kind == range_inclusive, low, high});
}

NodeId parse_index(Parser& parser, NodeId base) {
    const uint32_t offset = parser.advance().offset;
    const NodeId index = parse_range_rest(parser, try_expression(parser));
    if (!index) parser.fail_expecting(ErrorCode::missing_expression, "an index");
    parser.expect(close_bracket, ErrorCode::missing_bracket, "']'");
    return parser.tree.add(Index{offset, base, index});
}

NodeId parse_member(Parser& parser, NodeId base) {
    if (parser.at(open_brace, 1)) return parse_compound(parser, base);
    parser.advance();
    const Token& name = parser.expect(identifier, ErrorCode::missing_name, "a name after '.'");
    return parser.tree.add(Member{name.offset, base, name.name()});
}

NodeId try_postfix(Parser& parser) {
    NodeId operand = try_primary(parser);
    if (!operand) return {};
    for (Nesting nesting(parser, 0);; nesting.deepen(Nesting::link)) {
        switch (parser.peek().kind) {
            case dot: operand = parse_member(parser, operand); break;
            case open_paren: operand = parse_call(parser, operand); break;
            case open_bracket: operand = parse_index(parser, operand); break;
            default: return operand;
        }
    }
}

NodeId parse_prefix(Parser& parser, UnaryOp op, int operand_level) {
    const Nesting nesting(parser);
    const uint32_t offset = parser.advance().offset;
    return parser.tree.add(
        Unary{offset, op, expect_operand(parser, operand_level, ErrorCode::missing_expression)});
}

NodeId parse_binary_rest(Parser& parser, NodeId left, int lowest_level);

// blc reads `-a + b` as `-(a + b)`.
NodeId parse_sign(Parser& parser, UnaryOp op) {
    if (const Token& first = parser.peek();
        parser.at(first.kind, 1) && parser.peek(1).offset == first.end()) {
        parser.warn(
            first.offset,
            fmt::format("BL has no '{0}{0}', so these two signs change nothing; write '{0}= 1'",
                        spelling_of(op)));
    }
    if (!parser.options.blc_readings) return parse_prefix(parser, op, prefix_level);
    const Nesting nesting(parser);
    const Token& sign = parser.advance();
    const bool follows_sum = level_of((&sign)[-1]) >= sum_level;
    const NodeId first = expect_operand(parser, prefix_level, ErrorCode::missing_expression);
    const NodeId product = parse_binary_rest(parser, first, sum_level + 1);
    const NodeId operand = parse_binary_rest(parser, product, sum_level);
    if (operand != product || (follows_sum && operand != first)) {
        parser.warn(
            sign.offset,
            fmt::format("blc applies this '{0}' to the whole sum or product after it, and bc "
                        "only to its first term; write {0}(a + b) or ({0}a) + b",
                        spelling_of(op)));
    }
    return parser.tree.add(Unary{sign.offset, op, operand});
}

NodeId parse_cast(Parser& parser) {
    const Nesting nesting(parser);
    const uint32_t offset = parser.advance().offset;
    parser.expect(open_paren, ErrorCode::missing_bracket, "'(' and a type after 'cast'");
    const NodeId type = expect_type(parser);
    parser.expect(close_paren, ErrorCode::missing_bracket, "')'");
    return parser.tree.add(
        Cast{offset, type, expect_operand(parser, prefix_level, ErrorCode::missing_expression)});
}

NodeId try_unary(Parser& parser) {
    switch (parser.peek().kind) {
        case minus: return parse_sign(parser, UnaryOp::negate);
        case plus: return parse_sign(parser, UnaryOp::plus);
        case bang: return parse_prefix(parser, UnaryOp::not_, prefix_level);
        case tilde: return parse_prefix(parser, UnaryOp::complement, prefix_level);
        case at: return parse_prefix(parser, UnaryOp::dereference, prefix_level);
        case ampersand: return parse_prefix(parser, UnaryOp::address, prefix_level);
        case auto_: return parse_prefix(parser, UnaryOp::auto_, assignment_level);
        case cast: return parse_cast(parser);
        default:
            if (parser.at_directive(known("run")))
                return parse_prefix(parser, UnaryOp::run, prefix_level);
            return try_postfix(parser);
    }
}

void reject_increment(Parser& parser, const Token& op) {
    const bool is_doubled = parser.at(op.kind) && parser.peek().offset == op.end();
    const TokenKind after = parser.peek(1).kind;
    if (!is_doubled || (after != semicolon && after != open_brace && after != close_paren &&
                        after != close_bracket))
        return;
    parser.fail(op.offset, ErrorCode::missing_expression,
                fmt::format("BL has no '{0}{0}'; write '{0}= 1'", parser.spelling(op)));
}

NodeId parse_binary_rest(Parser& parser, NodeId left, int lowest_level) {
    for (Nesting nesting(parser, 0); level_of(parser.peek()) >= lowest_level;
         nesting.deepen(Nesting::link)) {
        const Token& op = parser.advance();
        if (level_of(op) == sum_level) reject_increment(parser, op);
        if (level_of(op) == assignment_level) {
            const NodeId value =
                expect_operand(parser, assignment_level, ErrorCode::invalid_expression);
            const auto operation =
                static_cast<BinaryOp>(op.kind == assign ? 0 : distance(plus_assign, op.kind));
            return parser.tree.add(
                Assignment{op.offset, op.kind != assign, operation, left, value});
        }
        const NodeId right =
            expect_operand(parser, level_of(op) + 1, ErrorCode::invalid_expression);
        left = parser.tree.add(
            Binary{op.offset, static_cast<BinaryOp>(distance(plus, op.kind)), left, right});
    }
    return left;
}

// Nothing says which code page a file is in, so its bytes are not converted.
const std::string& text_of(Parser& parser, const Token& literal) {
    if (!is_utf8(parser.spelling(literal))) {
        parser.warn(
            literal.offset,
            "this string is not UTF-8, and keeps its bytes as they are; save the file as UTF-8");
    }
    return parser.literals().strings[literal.value];
}

NodeId try_binary(Parser& parser, int lowest_level) {
    const Nesting nesting(parser, Nesting::link);
    const NodeId first = try_unary(parser);
    return first ? parse_binary_rest(parser, first, lowest_level) : first;
}

}  // namespace

NodeId try_expression(Parser& parser) {
    const Nesting nesting(parser);
    return try_binary(parser, assignment_level);
}

NodeId expect_expression(Parser& parser, ErrorCode code, std::string_view wanted) {
    const NodeId expression = try_expression(parser);
    if (!expression) parser.fail_expecting(code, wanted);
    return expression;
}

NodeId expect_expression_or_range(Parser& parser, ErrorCode code, std::string_view wanted) {
    return parse_range_rest(parser, expect_expression(parser, code, wanted));
}

Nodes parse_arguments(Parser& parser) {
    parser.advance();
    const size_t arguments = parser.begin_list();
    while (const NodeId argument = parser.at(ellipsis)
                                       ? parse_prefix(parser, UnaryOp::spread, lowest_value_level)
                                       : try_named_value(parser)) {
        parser.add_to_list(argument);
        if (!parser.accept(comma)) break;
    }
    parser.expect(close_paren, ErrorCode::missing_bracket, "',' or ')'");
    return parser.end_list(arguments);
}

// Adjacent strings join.
Text expect_text(Parser& parser, ErrorCode code, std::string_view wanted) {
    const std::string& first = text_of(parser, parser.expect(string, code, wanted));
    if (!parser.at(string)) return parser.tree.add_list<char>(first);
    std::string text = first;
    while (parser.at(string)) text += text_of(parser, parser.advance());
    return parser.tree.add_list<char>(text);
}

}  // namespace bc::frontend::syntax
