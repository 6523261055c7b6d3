#include "frontend/check/outlines.h"

#include "frontend/check/constants.h"
#include "frontend/check/functions.h"
#include "frontend/check/names.h"

namespace bc::frontend {
namespace {

bool lacks_result(const syntax::Tree& tree, const syntax::Function& node) {
    return node.is_short && !tree.get<syntax::FunctionType>(node.signature).result;
}

}  // namespace

bool infers_result(const Function& function) {
    return lacks_result(*function.scope->unit->tree, *function.syntax);
}

bool infers_result(const Decl& decl) {
    const syntax::Tree& tree = *decl.scope->unit->tree;
    const auto* node = tree.get_if<syntax::Function>(only_value(tree, *decl.syntax));
    return node && !node->is_closure && lacks_result(tree, *node);
}

Expr* use_candidate(const Context& context, Decl& decl, Offset at) {
    const bool is_open = decl.state == DeclState::waiting || decl.state == DeclState::resolving;
    if (!is_open || decl.kind != DeclKind::global || !infers_result(decl))
        return use_declaration(context, decl, at);
    Context home = context.elsewhere(*decl.scope);
    const auto& node = home.tree.get<syntax::Function>(only_value(home.tree, *decl.syntax));
    const InProgress progress(context, {&node, decl.name, decl.location()});
    Function* outline = declare_function(home, node, decl.name, Extent::outline);
    outline->outline_of = &decl;
    return function_constant(context, *outline);
}

Function& in_full(const Context& context, Function& candidate, Offset at) {
    if (!candidate.is_outline) return candidate;
    if (candidate.outline_of)
        return *as_function(use_declaration(context, *candidate.outline_of, at));
    // It is a literal in a group.
    if (candidate.state == Function::State::failed) context.stop();
    if (candidate.state == Function::State::declaring)
        context.fail(at, ErrorCode::unknown_name,
                     "the result of '{}' depends on itself; write its type before '=>'",
                     candidate.name);
    if (!context.function || candidate.outer != &context.function->function)
        context.require_exclusive();
    Context home = context.elsewhere(*candidate.scope);
    resolve_signature(home, candidate, Extent::full);
    admit_literal(home, candidate);
    return candidate;
}

bool is_under_way(const Function& candidate) {
    return candidate.outline_of && candidate.outline_of->state == DeclState::resolving;
}

}  // namespace bc::frontend
