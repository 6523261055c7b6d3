// Declarations, and the lists of items that files, blocks and `#when` have in common.

#include <vector>

#include "frontend/syntax/grammar.h"

namespace bc::frontend::syntax {
namespace {

using enum TokenKind;

List<Binding> parse_names(Parser& parser) {
    const auto binding = [&]() -> Binding {
        if (at_operator_name(parser)) return parse_operator_name(parser);
        const Token& name = parser.expect(identifier, ErrorCode::missing_name, "a name");
        return {name.name(), name.offset};
    };
    const Binding first = binding();
    if (!parser.at(comma)) return parser.tree.add_list<Binding>({&first, 1});
    std::vector<Binding> names = {first};
    while (parser.accept(comma)) names.push_back(binding());
    return parser.tree.add_list<Binding>(names);
}

Nodes parse_values(Parser& parser, bool several) {
    const size_t values = parser.begin_list();
    do {
        parser.add_to_list(expect_expression(parser, ErrorCode::missing_value, "a value"));
    } while (several && parser.accept(comma));
    return parser.end_list(values);
}

// A function, a group or a type literal, which carries its own directives and needs no `;`.
bool is_definition(const Tree& tree, NodeId value) {
    if (!value) return false;
    const Kind kind = tree[value].kind;
    if (kind == Kind::function) return !tree.get<Function>(value).is_closure;
    return kind == Kind::group || (kind >= Kind::derived_type && kind <= Kind::enumeration);
}

void check_definition(Parser& parser, const Declaration& declaration) {
    const NodeId value = only_value(parser.tree, declaration);
    const Name name = parser.tree[declaration.names][0].name;
    const bool is_function =
        is_definition(parser.tree, value) && parser.tree.is(value, Kind::function);
    const auto report = [&](ErrorCode code, const char* text) {
        parser.report(declaration.offset, code, text);
    };
    if (declaration.names.size > 1 && (is_function || parser.tree.is(value, Kind::record))) {
        report(ErrorCode::bad_name, "a function or a struct has one name");
    } else if (is_function && name == blank_name) {
        report(ErrorCode::bad_name, "a function needs a name");
    } else if (is_function && declaration.is_mutable && !declaration.type) {
        report(ErrorCode::must_be_immutable,
               "a function is declared with '::'; a variable can hold its address, '&fn'");
    } else if (is_operator_name(name) && !is_function) {
        report(ErrorCode::bad_operator, "an operator must be a function literal");
    } else if (is_operator_name(name) && parser.surroundings.in_function &&
               !parser.surroundings.in_record) {
        report(ErrorCode::bad_operator, "an operator is declared at file scope or inside a struct");
    }
}

void check_attributes(Parser& parser, const Declaration& declaration) {
    using enum Attribute;
    const AttributeSet attributes = declaration.attributes;
    const bool is_local = parser.surroundings.in_function && !attributes.has(static_);
    const auto report = [&](ErrorCode code, const char* text) {
        parser.report(declaration.offset, code, text);
    };
    if (attributes.has(noinit) && !is_local) {
        report(ErrorCode::missing_value, "a global cannot be '#noinit'");
    } else if (attributes.has_any({noinit, extern_}) && !declaration.values.empty()) {
        report(ErrorCode::bad_directive, "a '#noinit' or '#extern' variable takes no value");
    } else if (attributes.has(thread_local_) && is_local) {
        report(ErrorCode::bad_directive_use, "only a global can be '#thread_local'");
    } else if (attributes.has_any({extern_, export_}) &&
               (is_local || attributes.has(thread_local_))) {
        report(ErrorCode::bad_directive,
               "only a plain global variable can be '#extern' or '#export'");
    } else if (declaration.values.size > 1 && declaration.values.size != declaration.names.size) {
        report(ErrorCode::bad_compound, "there must be one value, or one for each name");
    }
}

Nodes parse_branch(Parser& parser, ItemParser parse_item) {
    const Nesting nesting(parser);
    parser.expect(open_brace, ErrorCode::missing_body, "'{'");
    const Nodes items = parse_items(parser, parse_item);
    parser.expect(close_brace, ErrorCode::unclosed_block, "'}' to close the '#when'");
    return items;
}

}  // namespace

bool at_declaration(const Parser& parser) {
    if (!parser.at(identifier)) return false;
    size_t ahead = 1;
    while (parser.at(comma, ahead) && parser.at(identifier, ahead + 1)) ahead += 2;
    // A comma too many still reads best as a declaration.
    if (parser.at(comma, ahead)) ++ahead;
    return parser.at(colon, ahead) || at_operator_name(parser);
}

NodeId parse_declaration(Parser& parser) {
    using enum Attribute;
    Declaration declaration{parser.peek().offset, parse_names(parser)};
    parser.advance();
    if (!parser.at(assign) && !parser.at(colon)) {
        declaration.type = try_type(parser);
        if (!declaration.type) parser.fail_expecting(ErrorCode::missing_type, "a type, '=' or ':'");
    }
    if (parser.at(assign) || parser.at(colon)) {
        declaration.is_mutable = parser.advance().kind == assign;
        declaration.values = parse_values(parser, declaration.names.size > 1);
    }
    if (parser.at(directive)) {
        const bool is_variable = !is_definition(parser.tree, only_value(parser.tree, declaration));
        const AttributeSet allowed = {noinit,  thread_local_, maybe_unused, compiler,
                                      static_, extern_,       export_};
        const Attributes attributes =
            parse_attributes(parser, is_variable ? allowed : AttributeSet());
        declaration.attributes = attributes.set;
        declaration.link_name = attributes.link_name;
    }
    check_attributes(parser, declaration);
    check_definition(parser, declaration);
    return parser.tree.add(declaration);
}

bool ends_itself(const Parser& parser, NodeId declaration) {
    const auto& node = parser.tree.get<Declaration>(declaration);
    return node.values.empty() || is_definition(parser.tree, only_value(parser.tree, node));
}

NodeId parse_nameless_enumeration(Parser& parser) {
    Declaration declaration{parser.peek().offset};
    const NodeId enumeration = parse_enumeration(parser);
    declaration.values = parser.tree.add_list<NodeId>({&enumeration, 1});
    declaration.is_mutable = false;
    return parser.tree.add(declaration);
}

NodeId parse_when(Parser& parser, ItemParser parse_item) {
    const Nesting nesting(parser, Nesting::link);
    const uint32_t offset = parser.advance().offset;
    const NodeId condition =
        expect_expression(parser, ErrorCode::missing_expression, "a condition");
    When when{offset, condition, parse_branch(parser, parse_item), {}};
    if (!parser.accept(else_)) return parser.tree.add(when);
    if (parser.at_directive(known("when"))) {
        const NodeId rest = parse_when(parser, parse_item);
        when.if_false = parser.tree.add_list<NodeId>({&rest, 1});
    } else {
        when.if_false = parse_branch(parser, parse_item);
    }
    return parser.tree.add(when);
}

Nodes parse_items(Parser& parser, ItemParser parse_item) {
    const size_t items = parser.begin_list();
    while (!parser.at(close_brace) && !parser.at(end)) {
        const Token& start = parser.peek();
        const size_t complete = parser.begin_list();
        try {
            if (const NodeId item = parse_item(parser)) parser.add_to_list(item);
        } catch (const SyntaxError&) {
            parser.drop_list(complete);
            parser.recover(start);
        }
    }
    return parser.end_list(items);
}

}  // namespace bc::frontend::syntax
