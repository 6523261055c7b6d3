// Types as they are written: pointers and arrays, structs, unions and enums.

#include <vector>

#include "frontend/syntax/grammar.h"
#include "support/scoped_value.h"

namespace bc::frontend::syntax {
namespace {

using enum TokenKind;

bool starts_type(TokenKind kind) {
    return kind == identifier || kind == star || kind == open_bracket || kind == at || kind == fn ||
           kind == question || kind == ellipsis || kind == struct_ || kind == union_ ||
           kind == enum_;
}

// `a.b.c`, or a call of that. Unlike in an expression, nothing may follow the call.
NodeId parse_type_name(Parser& parser) {
    const Token& first = parser.advance();
    if (first.name() == known("typeof") && parser.at(open_paren)) {
        return parser.tree.add(
            BuiltinCall{first.offset, Builtin::typeof_, parse_arguments(parser)});
    }
    NodeId type = parser.tree.add(Identifier{first.offset, first.name()});
    for (Nesting nesting(parser); parser.at(dot) && !parser.at(open_brace, 1);
         nesting.deepen(Nesting::link)) {
        parser.advance();
        const Token& name = parser.expect(identifier, ErrorCode::missing_name, "a name after '.'");
        type = parser.tree.add(Member{name.offset, type, name.name()});
    }
    if (!parser.at(open_paren)) return type;
    const uint32_t offset = parser.peek().offset;
    return parser.tree.add(Call{offset, type, parse_arguments(parser)});
}

NodeId parse_polymorph(Parser& parser) {
    const uint32_t offset = parser.advance().offset;
    const Name name = parser.expect(identifier, ErrorCode::missing_name, "a name after '?'").name();
    if (!parser.surroundings.in_signature) {
        parser.fail(offset, ErrorCode::stray_polymorph,
                    "'?' may only be in the type of a parameter");
    }
    return parser.tree.add(Polymorph{offset, name});
}

// `@T` in a type: the operand is whatever names a pointer type.
NodeId parse_pointee(Parser& parser) {
    const uint32_t offset = parser.advance().offset;
    NodeId operand = try_type(parser);
    if (!operand)
        operand = expect_expression(parser, ErrorCode::missing_expression, "a pointer type");
    return parser.tree.add(Unary{offset, UnaryOp::dereference, operand});
}

// What stands between the brackets.
void parse_brackets(Parser& parser, DerivedType& type) {
    if (parser.at(close_bracket)) {
        type.derivation = Derivation::slice;
    } else if (parser.accept(range)) {
        type.derivation = Derivation::dynamic_array;
    } else if (parser.at(close_bracket, 1) && parser.accept(star)) {
        type.derivation = Derivation::many_pointer;
    } else if (parser.at_word(blank_name) && parser.at(close_bracket, 1)) {
        parser.advance();
    } else {
        type.length =
            expect_expression(parser, ErrorCode::missing_expression, "the array's length");
    }
    parser.expect(close_bracket, ErrorCode::missing_bracket, "']'");
}

// `name: T = value` is a member with a default; `name :: value` and `#static` ones are
// declarations.
NodeId parse_field(Parser& parser) {
    Field field{parser.peek().offset};
    if (parser.at(identifier) && parser.at(colon, 1)) {
        field.name = parser.advance().name();
        parser.advance();
    }
    if (!field.name || !parser.at(assign)) field.type = expect_type(parser);
    const bool is_constant = field.name && parser.at(colon);
    if (parser.accept(assign) || (is_constant && parser.accept(colon))) {
        field.default_value = expect_expression(parser, ErrorCode::missing_value, "a value");
    }
    using enum Attribute;
    const Attributes attributes =
        parse_attributes(parser, {tag, const_, static_, thread_local_, maybe_unused});
    field.tag = attributes.tag;
    field.attributes = attributes.set;
    if (!is_constant && !(field.name && attributes.set.has(static_))) return parser.tree.add(field);

    const Binding binding = {field.name, field.offset};
    Declaration declaration{field.offset, parser.tree.add_list<Binding>({&binding, 1}), field.type};
    declaration.values =
        parser.tree.add_list<NodeId>({&field.default_value, field.default_value ? 1U : 0U});
    declaration.attributes = field.attributes;
    declaration.is_mutable = !is_constant && !attributes.set.has(const_);
    return parser.tree.add(declaration);
}

NodeId parse_record_item(Parser& parser) {
    if (parser.accept(semicolon)) return {};
    if (parser.at_directive(known("when"))) return parse_when(parser, parse_record_item);
    NodeId item;
    if (parser.at(using_)) {
        parser.tree.has_using = true;
        const uint32_t offset = parser.advance().offset;
        item =
            parser.tree.add(Using{offset, expect_expression(parser, ErrorCode::missing_expression,
                                                            "a module or an enum")});
    } else if (at_operator_name(parser) ||
               (parser.at(identifier) && parser.at(colon, 1) && parser.at(colon, 2))) {
        item = parse_declaration(parser);
        if (ends_itself(parser, item)) return item;
    } else if (parser.at(directive)) {
        reject_directive(parser);
    } else if (!starts_type(parser.peek().kind)) {
        parser.fail_expecting(ErrorCode::missing_bracket, "a member or '}'");
    } else {
        item = parse_field(parser);
    }
    if (!parser.at(close_brace))
        parser.expect(semicolon, ErrorCode::missing_bracket, "';' or '}' after the member");
    return item;
}

Variant parse_variant(Parser& parser) {
    const Token& name = parser.advance();
    if (name.name() == blank_name)
        parser.report(name.offset, ErrorCode::bad_name, "a variant needs a name");
    Variant variant = {{name.name(), name.offset}, {}};
    if (parser.accept(assign))
        variant.value = expect_expression(parser, ErrorCode::missing_name, "the variant's value");
    return variant;
}

}  // namespace

NodeId try_type(Parser& parser) {
    const Nesting nesting(parser);
    switch (parser.peek().kind) {
        case identifier: return parse_type_name(parser);
        case star:
        case ellipsis:
        case open_bracket: return parse_derived_type(parser);
        case question: return parse_polymorph(parser);
        case at: return parse_pointee(parser);
        case fn: return parse_function_type(parser);
        case struct_:
        case union_: return parse_record(parser);
        case enum_: return parse_enumeration(parser);
        default: return {};
    }
}

NodeId expect_type(Parser& parser) {
    const NodeId type = try_type(parser);
    if (!type) parser.fail_expecting(ErrorCode::missing_type, "a type");
    return type;
}

NodeId parse_derived_type(Parser& parser) {
    const Token& token = parser.advance();
    DerivedType type{token.offset, Derivation::array, {}, {}};
    if (token.kind == star) {
        type.derivation = Derivation::pointer;
        type.element = expect_type(parser);
    } else if (token.kind == ellipsis) {
        type.derivation = Derivation::variadic;
        type.element = try_type(parser);
    } else {
        parse_brackets(parser, type);
        type.element = try_type(parser);
        if (!type.element)
            parser.fail_expecting(ErrorCode::type_mismatch, "the type of the elements");
    }
    return parser.tree.add(type);
}

NodeId parse_record(Parser& parser) {
    using enum Attribute;
    const Token& keyword = parser.advance();
    const ScopedValue inside(parser.surroundings,
                             {.in_function = parser.surroundings.in_function, .in_record = true});
    const Attributes attributes = parse_attributes(parser, {base, packed, maybe_unused, compiler});
    Record record{keyword.offset, keyword.kind == union_ ? RecordForm::union_ : RecordForm::struct_,
                  attributes.set, attributes.base, attributes.packing};
    parser.expect(open_brace, ErrorCode::missing_bracket, "'{' and the members");
    const size_t items = parser.begin_list();
    while (!parser.accept(close_brace)) {
        if (const NodeId item = parse_record_item(parser)) parser.add_to_list(item);
    }
    record.items = parser.end_list(items);
    if (record.items.empty() && !record.base) {
        parser.report(keyword.offset, ErrorCode::empty_struct,
                      "a struct or union needs a member or a base");
    }
    return parser.tree.add(record);
}

NodeId parse_enumeration(Parser& parser) {
    using enum Attribute;
    Enumeration enumeration{parser.advance().offset};
    enumeration.base = try_type(parser);
    enumeration.attributes = parse_attributes(parser, {flags, maybe_unused, compiler}).set;
    parser.expect(open_brace, ErrorCode::missing_bracket, "'{' and the variants");
    std::vector<Variant> variants;
    while (parser.at(identifier)) {
        variants.push_back(parse_variant(parser));
        if (!parser.accept(semicolon)) break;
    }
    parser.expect(close_brace, ErrorCode::missing_bracket, "';' or '}' after the variant");
    if (variants.empty())
        parser.report(enumeration.offset, ErrorCode::empty_enum, "an enum needs a variant");
    enumeration.variants = parser.tree.add_list<Variant>(variants);
    return parser.tree.add(enumeration);
}

}  // namespace bc::frontend::syntax
