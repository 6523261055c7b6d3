#include "frontend/check/catch.h"

#include "frontend/check/build.h"
#include "frontend/check/expressions.h"
#include "frontend/check/generators.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/names.h"
#include "frontend/check/statements.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

Expr* error_among(const Context& context, Local* results, Offset at) {
    const auto* record = results->type->as<RecordType>();
    Expr* last = record && record->form == syntax::RecordForm::results
                     ? make_field(context, results, record->members.back())
                     : results;
    if (!same(last->type, context.types.pointer_to(library_type(context, "_Error", at)))) {
        context.fail(at, ErrorCode::type_mismatch,
                     "'catch' needs a call whose last result is an 'Error', but this gives {}",
                     results->type);
    }
    return last;
}

Stmt* check_handler(Context& context, const syntax::Catch& node, Local* results) {
    Expr* error = error_among(context, results, node.offset);
    // If the handler leaves, nothing else will ever own the results.
    StmtList handler;
    if (is_managed(context, results->type))
        handler.add(context.make<Defer>(node.offset, destruction_of(context, results, node.offset),
                                        nullptr, true));
    const ScopedValue caught(context.function->caught_error, error);
    Paths paths(*context.function);
    paths.begin();
    handler.add(check_branch(context, node.handler));
    paths.end();
    paths.add_empty();
    paths.join();
    return context.make<If>(node.offset, make_conversion(context, error, context.types.boolean),
                            context.make<Block>(node.offset, handler.first(), node.offset));
}

}  // namespace

Expr* check_catch(Context& context, const syntax::Catch& node) {
    if (!context.function)
        context.fail(node.offset, ErrorCode::not_constant,
                     "'catch' runs a statement, so it can only be in a function");
    FunctionState& state = *context.function;
    const bool comes_first =
        state.leading_value && context.tree.get_if<syntax::Catch>(state.leading_value) == &node;
    const ScopedValue can_suspend(state.can_suspend, state.can_suspend && comes_first);
    const uint32_t suspensions = suspensions_so_far(state);
    const FullExpressionScope full(context);
    StmtList statements;
    Local* results = start_variable(context, statements,
                                    take(context, check_operand(context, node.call)), node.offset);
    results->is_mutable = false;
    statements.add(check_handler(context, node, results));
    state.may_leave = true;
    Stmt* steps = statements.first();
    if (suspensions_so_far(state) != suspensions) {
        // A generator resumes only between statements, so these go before the one that they are in.
        full.extend_to_block(*state.prelude, node.offset);
        state.prelude->add(std::exchange(steps, nullptr));
    }
    return own_temporary(context, make_sequence(context, steps, results), node.offset);
}

Expr* check_caught_error(const Context& context, Offset at) {
    if (!context.function || !context.function->caught_error)
        context.fail(at, ErrorCode::invalid_expression,
                     "'$' is the error inside a 'catch', and there is none here");
    return context.function->caught_error;
}

}  // namespace bc::frontend
