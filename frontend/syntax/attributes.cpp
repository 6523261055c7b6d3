// The directives that qualify a declaration, a function or a type, such as `#extern "name"`.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/syntax/grammar.h"

namespace bc::frontend::syntax {
namespace {

struct Spelling {
    Name name;
    Attribute attribute;
};

constexpr auto spellings = std::to_array<Spelling>({
    {known("noinit"), Attribute::noinit},
    {known("thread_local"), Attribute::thread_local_},
    {known("static"), Attribute::static_},
    {known("const"), Attribute::const_},
    {known("maybe_unused"), Attribute::maybe_unused},
    {known("compiler"), Attribute::compiler},
    {known("comptime"), Attribute::comptime},
    {known("extern"), Attribute::extern_},
    {known("export"), Attribute::export_},
    {known("inline"), Attribute::inline_},
    {known("noinline"), Attribute::noinline},
    {known("no_inline"), Attribute::noinline},
    {known("test"), Attribute::test},
    {known("intrinsic"), Attribute::intrinsic},
    {known("obsolete"), Attribute::obsolete},
    {known("entry"), Attribute::entry},
    {known("build_entry"), Attribute::build_entry},
    {known("enable_if"), Attribute::enable_if},
    {known("where"), Attribute::where},
    {known("implicit"), Attribute::implicit},
    {known("generator"), Attribute::generator},
    {known("c_vargs"), Attribute::c_variadic},
    {known("virtual"), Attribute::virtual_},
    {known("override"), Attribute::override},
    {known("base"), Attribute::base},
    {known("packed"), Attribute::packed},
    {known("flags"), Attribute::flags},
    {known("tag"), Attribute::tag},
});

// These begin the next item of a file, and so may follow a declaration that has no `;`.
bool at_file_directive(const Parser& parser) {
    const Name name = parser.peek().name();
    return (name >= known("load") && name <= known("private")) || name == known("when") ||
           name == known("if");
}

Text optional_text(Parser& parser) {
    return parser.at(TokenKind::string) ? expect_text(parser, ErrorCode::bad_directive_use, "")
                                        : Text();
}

void parse_operand(Parser& parser, Attribute attribute, Attributes& attributes) {
    const auto condition = [&] {
        return expect_expression(parser, ErrorCode::bad_directive_use, "a condition");
    };
    switch (attribute) {
        case Attribute::extern_:
        case Attribute::export_:
        case Attribute::intrinsic: attributes.link_name = optional_text(parser); break;
        case Attribute::obsolete: attributes.obsolete_text = optional_text(parser); break;
        case Attribute::enable_if: attributes.enable_if = condition(); break;
        case Attribute::where: attributes.where = condition(); break;
        case Attribute::packed:
            if (!parser.at(TokenKind::directive) || parser.peek().name() == known("run"))
                attributes.packing = try_expression(parser);
            break;
        case Attribute::base:
            attributes.base = expect_expression(parser, ErrorCode::missing_name, "the base type");
            break;
        case Attribute::tag:
            attributes.tag = expect_expression(parser, ErrorCode::missing_name, "the tag's value");
            break;
        default: break;
    }
}

}  // namespace

Attributes parse_attributes(Parser& parser, AttributeSet allowed) {
    Attributes attributes;
    while (parser.at(TokenKind::directive) && !at_file_directive(parser)) {
        const auto* found = std::find_if(
            spellings.begin(), spellings.end(),
            [&](const Spelling& spelling) { return spelling.name == parser.peek().name(); });
        if (found == spellings.end() || !allowed.has(found->attribute)) reject_directive(parser);
        if (attributes.set.has(found->attribute)) {
            parser.fail(parser.peek().offset, ErrorCode::bad_directive,
                        fmt::format("'{}' is given twice", parser.spelling(parser.peek())));
        }
        parser.advance();
        attributes.set.add(found->attribute);
        parse_operand(parser, found->attribute, attributes);
    }
    return attributes;
}

void reject_directive(Parser& parser) {
    const Token& token = parser.peek();
    if (token.name() == known("if") && !parser.surroundings.in_function) {
        parser.fail(token.offset, ErrorCode::static_if_outside_function,
                    "'#if' is a statement; outside a function, write '#when'");
    }
    const std::string_view spelling = parser.spelling(token);
    const std::string_view advice =
        spelling == "#include"  ? "; write '#load' for a file, or '#import' for a module"
        : spelling == "#define" ? "; a constant is written 'NAME :: value;'"
        : spelling[1] == ' '    ? "; a comment starts with '//'"
                                : "";
    const bool exists = token.name() == known("base") || token.name() == known("if") ||
                        (token.name() >= known("load") && token.name() <= known("parallel"));
    parser.fail(token.offset, ErrorCode::bad_directive,
                exists ? fmt::format("'{}' is not allowed here", spelling)
                       : fmt::format("unknown directive '{}'{}", spelling, advice));
}

}  // namespace bc::frontend::syntax
