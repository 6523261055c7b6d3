#include "frontend/syntax/parse.h"

#include <algorithm>

#include "frontend/syntax/grammar.h"
#include "frontend/syntax/habits.h"
#include "frontend/syntax/layout.h"

namespace bc::frontend::syntax {
namespace {

using enum TokenKind;

NodeId parse_file_item(Parser& parser);

NodeId parse_file_directive(Parser& parser) {
    const Name name = parser.peek().name();
    if (name == known("when")) return parse_when(parser, parse_file_item);
    if (name < known("load") || name > known("private")) reject_directive(parser);
    const uint32_t offset = parser.advance().offset;
    const auto path = [&] {
        return expect_text(parser, ErrorCode::bad_directive_use, "a path in quotes");
    };
    if (name == known("load")) return parser.tree.add(Load{offset, path()});
    if (name == known("import")) return parser.tree.add(Import{offset, path()});
    if (name == known("scope")) {
        return parser.tree.add(NamedScope{
            offset, parser.expect(identifier, ErrorCode::missing_name, "the scope's name").name()});
    }
    const Visibility visibility = name == known("scope_public")   ? Visibility::public_
                                  : name == known("scope_module") ? Visibility::module
                                                                  : Visibility::private_;
    return parser.tree.add(VisibilityChange{offset, visibility});
}

[[noreturn]] void reject_file_item(Parser& parser) {
    const uint32_t offset = parser.peek().offset;
    // After a mistake, this is most likely the rest of a function that has lost its way.
    if (parser.has_failed() && (parser.at(close_brace) || parser.column_of(parser.peek()) > 0))
        throw SyntaxError{};
    if (parser.at(close_brace))
        parser.fail(offset, ErrorCode::unexpected_token, "this '}' closes nothing");
    const std::string advice = advice_for_habit(parser);
    parser.fail(offset, ErrorCode::unexpected_token,
                "expected a declaration" +
                    (advice.empty() ? ", such as 'name :: fn () {}' or 'name := value;'" : advice));
}

NodeId parse_file_item(Parser& parser) {
    if (parser.accept(semicolon)) return {};
    if (parser.at(directive)) return parse_file_directive(parser);
    if (parser.at(enum_)) return parse_nameless_enumeration(parser);
    if (!at_declaration(parser)) reject_file_item(parser);
    const NodeId declaration = parse_declaration(parser);
    if (!ends_itself(parser, declaration))
        parser.expect(semicolon, ErrorCode::missing_semicolon, "';'");
    return declaration;
}

}  // namespace

Tree parse(const SourceFile& file, ParseOptions options, ParserMemory& memory,
           Diagnostics& diagnostics) {
    Diagnostics found;
    Literals literals = tokenize(file.text(), memory.names, memory.tokens);
    for (const LexicalError& error : literals.errors) {
        const auto offset = static_cast<uint32_t>(error.position - file.text().data());
        found.push_back({error.code, {&file, offset}, error.text});
    }
    try {
        Parser parser(file, options, memory, std::move(literals), found);
        parser.tree.items = parse_items(parser, parse_file_item);
        if (!parser.at(end)) reject_file_item(parser);
    } catch (const SyntaxError&) {
        memory.tree.items = {};
    }
    std::ranges::stable_sort(found, {},
                             [](const Diagnostic& each) { return each.location.offset; });
    if (exit_status(found) != 0) explain_by_layout(file, memory.tokens, found);
    diagnostics.insert(diagnostics.end(), found.begin(), found.end());
    return memory.tree.take();
}

std::vector<Name> sorted_mentions(const SourceFile& file, NameCache& names) {
    constexpr size_t most_names = 16;  // Of one declaration.
    std::vector<Token> tokens;
    tokenize(file.text(), names, tokens);
    std::vector<Name> mentions;
    for (size_t index = 1; index < tokens.size(); ++index) {
        if (tokens[index].kind != identifier || tokens[index - 1].kind == dot) continue;
        size_t after = index + 1;
        while (tokens[after].kind == comma && tokens[after + 1].kind == identifier &&
               after < index + 2 * most_names)
            after += 2;
        if (tokens[after].kind != colon) mentions.push_back(tokens[index].name());
    }
    std::ranges::sort(mentions);
    return mentions;
}

}  // namespace bc::frontend::syntax
