// Signatures, function literals and overload groups.

#include <algorithm>
#include <vector>

#include "frontend/syntax/grammar.h"
#include "support/scoped_value.h"

namespace bc::frontend::syntax {
namespace {

using enum TokenKind;
using Tokens = std::span<const Token>;

// A signature before it joins the tree: the directives after it may still make it generic.
struct Draft {
    FunctionType type;
    std::vector<Parameter> parameters = {};
    std::vector<Tokens> type_tokens = {};  // For each parameter.
};

NodeId parse_default(Parser& parser) {
    if (!parser.at_directive(known("call_location"))) {
        return expect_expression(parser, ErrorCode::missing_name, "the default value");
    }
    return parser.tree.add(Node{Kind::call_location, parser.advance().offset});
}

void parse_parameter(Parser& parser, bool needs_name, Draft& draft) {
    Parameter parameter = {{{}, parser.peek().offset}};
    if (parser.at(identifier) && parser.at(colon, 1)) {
        parameter.binding.name = parser.advance().name();
        parser.advance();
    } else if (needs_name) {
        parser.fail_expecting(ErrorCode::missing_name, "a parameter, written 'name: type'");
    }
    const Token* type_start = &parser.peek();
    if (!parameter.binding.name || (!parser.at(assign) && !parser.at(colon))) {
        const ScopedValue inside(parser.surroundings.in_signature, true);
        parameter.type = expect_type(parser);
    }
    draft.type_tokens.emplace_back(type_start, &parser.peek());
    if (parser.accept(assign) || parser.accept(colon))
        parameter.default_value = parse_default(parser);
    parameter.attributes =
        parse_attributes(parser, {Attribute::comptime, Attribute::maybe_unused}).set;
    draft.parameters.push_back(parameter);
}

NodeId parse_results(Parser& parser) {
    Record results{parser.advance().offset, RecordForm::results};
    if (parser.at(close_paren)) {
        parser.fail(results.offset, ErrorCode::type_mismatch,
                    "a function without a result has no '()' after its parameters");
    }
    const size_t fields = parser.begin_list();
    do {
        Field field{parser.peek().offset};
        if (parser.at(identifier) && parser.at(colon, 1)) {
            field.name = parser.advance().name();
            parser.advance();
        }
        field.type = expect_type(parser);
        field.tag = parse_attributes(parser, {Attribute::tag}).tag;
        parser.add_to_list(parser.tree.add(field));
    } while (parser.accept(comma) && !parser.at(close_paren));
    parser.expect(close_paren, ErrorCode::missing_bracket, "',' or ')'");
    results.items = parser.end_list(fields);
    return parser.tree.add(results);
}

// At file scope, what follows a signature without a result may be the next declaration.
NodeId try_result(Parser& parser) {
    const bool at_next_item =
        parser.at(identifier) && (parser.at(colon, 1) || at_operator_name(parser));
    const ScopedValue inside(parser.surroundings.in_signature, true);
    if (parser.at(open_paren)) return parse_results(parser);
    return at_next_item && !parser.surroundings.in_function && parser.starts_line(parser.peek())
               ? NodeId()
               : try_type(parser);
}

Draft parse_signature(Parser& parser, uint32_t offset, bool is_literal) {
    Draft draft = {FunctionType{offset}};
    const Token* start =
        &parser.expect(open_paren, ErrorCode::missing_bracket, "'(' and the parameters");
    while (!parser.at(close_paren)) {
        parse_parameter(parser, is_literal, draft);
        if (!parser.accept(comma)) break;
    }
    parser.expect(close_paren, ErrorCode::missing_bracket, "',' or ')'");
    draft.type.result = try_result(parser);
    draft.type.may_name_parameters = std::any_of(start, &parser.peek(), [](const Token& token) {
        return token.kind == identifier && token.name() >= known("sizeof") &&
               token.name() <= known("typeinfo");
    });
    return draft;
}

// Finds the parameters that cannot have a type until the function is called.
NodeId add_signature(Parser& parser, Draft& draft) {
    std::vector<Name> unknowns;
    for (size_t index = 0; index < draft.parameters.size(); ++index) {
        Parameter& parameter = draft.parameters[index];
        if (parameter.attributes.has(Attribute::comptime))
            unknowns.push_back(parameter.binding.name);
        for (const Token& token : draft.type_tokens[index]) {
            if (token.kind != question) continue;
            parameter.has_polymorph = true;
            unknowns.push_back((&token)[1].name());
        }
    }
    const auto is_unknown = [&](const Token& token) {
        return token.kind == identifier &&
               (token.name() == known("typeof") ||
                std::find(unknowns.begin(), unknowns.end(), token.name()) != unknowns.end());
    };
    draft.type.is_generic = !unknowns.empty();
    for (size_t index = 0; draft.type.is_generic && index < draft.parameters.size(); ++index) {
        const Tokens tokens = draft.type_tokens[index];
        draft.parameters[index].is_dependent =
            std::any_of(tokens.begin(), tokens.end(), is_unknown);
    }
    draft.type.parameters = parser.tree.add_list<Parameter>(draft.parameters);
    return parser.tree.add(draft.type);
}

// In the older BL, the `type` parameters of a `#comptime` function need no directive of their own.
void mark_type_parameters(const Tree& tree, Draft& draft) {
    for (Parameter& parameter : draft.parameters) {
        const auto* type = tree.get_if<Identifier>(parameter.type);
        if (type && type->name == known("type")) parameter.attributes.add(Attribute::comptime);
    }
}

// Whether a struct in the body that starts at `token` mentions the name.
bool is_named_in_record(const Token* token, Name name) {
    bool in_record = false;
    for (int depth = 0; token->kind != end; ++token) {
        depth += token->kind == open_brace ? 1 : token->kind == close_brace ? -1 : 0;
        if (depth == 0) break;
        in_record |= token->kind == struct_ || token->kind == union_;
        if (in_record && token->kind == identifier && token->name() == name &&
            token[-1].kind != dot && token[1].kind != colon)
            return true;
    }
    return false;
}

// The struct that a `#comptime` function returns sees its arguments, so they must be constants.
void mark_parameters_of_record(const Parser& parser, Draft& draft) {
    const auto* result = parser.tree.get_if<Identifier>(draft.type.result);
    if (!result || result->name != known("type")) return;
    for (Parameter& parameter : draft.parameters) {
        if (is_named_in_record(&parser.peek(), parameter.binding.name))
            parameter.attributes.add(Attribute::comptime);
    }
}

List<Capture> parse_captures(Parser& parser) {
    parser.advance();
    std::vector<Capture> captures;
    while (!parser.at(close_bracket)) {
        const bool is_reference = parser.accept(ampersand);
        const Token& name =
            parser.expect(identifier, ErrorCode::missing_name, "a variable to capture");
        captures.push_back({{name.name(), name.offset}, is_reference});
        if (!parser.accept(comma)) break;
    }
    parser.expect(close_bracket, ErrorCode::missing_bracket, "',' or ']'");
    return parser.tree.add_list<Capture>(captures);
}

void check_body_and_linkage(Parser& parser, const Function& function, bool is_generic) {
    using enum Attribute;
    const bool is_foreign = function.attributes.has_any({extern_, intrinsic});
    if (is_generic && (is_foreign || function.attributes.has(export_))) {
        parser.report(function.offset, ErrorCode::generic_linkage,
                      "a generic function cannot be '#extern', '#export' or '#intrinsic'");
    } else if (is_foreign && function.body) {
        parser.report(function.offset, ErrorCode::unexpected_body,
                      "an '#extern' or '#intrinsic' function has no body");
    } else if (!is_foreign && !function.body && !function.attributes.has(virtual_)) {
        parser.report(
            function.offset, ErrorCode::missing_body,
            "this function needs a body, or '#extern'; its pointer's type is '*fn (...)'");
    } else if (function.attributes.has(c_variadic) && !function.attributes.has(extern_)) {
        parser.report(function.offset, ErrorCode::bad_directive,
                      "'#c_vargs' is only for '#extern' functions");
    }
}

NodeId parse_function(Parser& parser) {
    using enum Attribute;
    Function function{parser.advance().offset};
    function.is_closure = parser.at(open_bracket);
    if (function.is_closure) function.captures = parse_captures(parser);
    Draft draft = parse_signature(parser, function.offset, true);
    const Attributes attributes = parse_attributes(
        parser, {inline_, noinline, comptime, test, maybe_unused, enable_if, extern_, export_,
                 intrinsic, obsolete, entry, build_entry, compiler, where, implicit, generator,
                 c_variadic, virtual_, override});
    function.attributes = attributes.set;
    function.link_name = attributes.link_name;
    function.obsolete_text = attributes.obsolete_text;
    function.enable_if = attributes.enable_if;
    function.where = attributes.where;
    if (attributes.set.has(comptime)) {
        mark_type_parameters(parser.tree, draft);
        mark_parameters_of_record(parser, draft);
    }
    function.signature = add_signature(parser, draft);
    parser.tree.has_local_tests |= attributes.set.has(test) && (parser.surroundings.in_function ||
                                                                parser.surroundings.in_record);

    const ScopedValue body(parser.surroundings,
                           {.in_function = true, .in_generator = attributes.set.has(generator)});
    function.is_short = parser.accept(arrow);
    if (function.is_short) {
        function.body =
            expect_expression(parser, ErrorCode::missing_expression, "the result after '=>'");
    } else if (parser.at(open_brace)) {
        function.body = parse_block(parser);
    } else if (parser.at(colon) || (parser.at(minus) && parser.at(greater, 1))) {
        parser.fail_expecting(ErrorCode::missing_body, "the function's body");
    }
    check_body_and_linkage(parser, function, draft.type.is_generic);
    return parser.tree.add(function);
}

// On a member that is written as a literal, blc's directives are accepted and mean nothing.
void drop_directives(Tree& tree, NodeId member) {
    using enum Attribute;
    if (!tree.is(member, Kind::function)) return;
    Function& function = tree.edit<Function>(member);
    function.attributes.remove({test, obsolete, enable_if, export_, entry, build_entry});
    function.enable_if = {};
    // But a type can only be returned at compile time.
    const auto* result = tree.get_if<Identifier>(tree.get<FunctionType>(function.signature).result);
    if (!result || result->name != known("type")) function.attributes.remove({comptime});
}

NodeId parse_group(Parser& parser) {
    const uint32_t offset = parser.advance().offset;
    parser.advance();
    const size_t members = parser.begin_list();
    while (const NodeId member = try_expression(parser)) {
        drop_directives(parser.tree, member);
        parser.add_to_list(member);
        parser.expect(semicolon, ErrorCode::missing_semicolon, "';' after the member of the group");
    }
    parser.expect(close_brace, ErrorCode::unclosed_block, "a function or '}'");
    return parser.tree.add(Group{offset, parser.end_list(members)});
}

NodeId parse_group_type(Parser& parser, uint32_t offset) {
    const size_t members = parser.begin_list();
    while (parser.at(fn) || parser.at(semicolon)) {
        if (!parser.accept(semicolon)) parser.add_to_list(try_type(parser));
    }
    parser.expect(close_brace, ErrorCode::unclosed_block, "a function type or '}'");
    return parser.tree.add(GroupType{offset, parser.end_list(members)});
}

}  // namespace

NodeId parse_function_type(Parser& parser) {
    const uint32_t offset = parser.advance().offset;
    if (parser.accept(open_brace)) return parse_group_type(parser, offset);
    const bool is_closure = parser.accept(open_bracket);
    if (is_closure) {
        parser.expect(range, ErrorCode::missing_bracket,
                      "'..]', as in the closure type 'fn [..] ()'");
        parser.expect(close_bracket, ErrorCode::missing_bracket, "']'");
    }
    Draft draft = parse_signature(parser, offset, false);
    draft.type.is_closure = is_closure;
    return add_signature(parser, draft);
}

NodeId parse_function_or_group(Parser& parser) {
    if (parser.at(open_brace, 1)) return parse_group(parser);
    if (parser.at(open_bracket, 1) && parser.at(range, 2)) return parse_function_type(parser);
    return parse_function(parser);
}

}  // namespace bc::frontend::syntax
