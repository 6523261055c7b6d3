#include "frontend/check/returns.h"

#include <algorithm>

#include "frontend/check/borrows.h"
#include "frontend/check/build.h"
#include "frontend/check/compounds.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/generators.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/records.h"
#include "frontend/check/type_expressions.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

// A managed variable of the function's own, which is about to end anyway.
bool can_move(const Context& context, const Expr& value, const Type* type) {
    const auto* local = value.as<Local>();
    return local && !local->is_parameter && !local->is_borrowed && local->name &&
           same(local->type, type) && is_managed(context, type);
}

Expr* check_result_record(Context& context, const syntax::Record& node) {
    Function& instance = context.function->function;
    RecordType* record = declare_record(context, node, {});
    record->is_result = true;
    // With a parameter left, the same instance could give another type.
    const ScopedValue under_way(instance.result_under_way,
                                instance.parameters.empty() ? record : nullptr);
    return type_constant(context, complete(context, record, node.offset));
}

void reject_captures(const Context& context, NodeId node) {
    if (const auto* named = context.tree.get_if<syntax::NamedValue>(node))
        reject_captures(context, named->value);
    if (const auto* choice = context.tree.get_if<syntax::Conditional>(node)) {
        reject_captures(context, choice->if_true);
        reject_captures(context, choice->if_false);
    }
    if (const auto* compound = context.tree.get_if<syntax::Compound>(node)) {
        for (const NodeId part : context.tree[compound->values]) reject_captures(context, part);
    }
    if (const auto* closure = context.tree.get_if<syntax::Function>(node);
        closure && !closure->captures.empty()) {
        context.fail(closure->offset, ErrorCode::escaping_closure,
                     "the captures of this closure end with the function; return "
                     "'closure_clone(...)' of it");
    }
}

Operand check_returned(Context& context, NodeId node) {
    reject_captures(context, node);
    const auto* record = context.tree.get_if<syntax::Record>(node);
    if (record && context.function->function.instantiation)
        return {check_result_record(context, *record), record->offset};
    return check_operand(context, node);
}

void fill_results(Context& context, std::span<const Operand> values, Return& statement) {
    const Type* results = context.function->result;
    const auto* record = results->as<RecordType>();
    if (!record || record->form != syntax::RecordForm::results ||
        values.size() != results->members.size()) {
        context.fail(statement.offset, ErrorCode::bad_compound,
                     "the function returns {}, but here are {} values", results, values.size());
    }
    std::vector<Part> parts;
    std::vector<Part> moved;
    for (size_t index = 0; index < values.size(); ++index) {
        const Member& member = results->members[index];
        Expr* value = values[index].expr;
        const bool moves = can_move(context, *value, member.type) &&
                           std::none_of(moved.begin(), moved.end(),
                                        [&](const Part& part) { return part.value == value; });
        (moves ? moved : parts)
            .push_back(
                {member.offset, moves ? value : member_value(context, values[index], member)});
    }
    statement.value = make_owning_aggregate(context, results, parts, nullptr, statement.offset);
    statement.moved = context.worker.arena.copy(moved);
}

Stmt* return_values(Context& context, std::span<const Operand> values,
                    const FullExpressionScope& full, Offset at) {
    const Type* result = context.function->result;
    const Operand& first = values[0];
    Return& statement = *context.make<Return>(at);
    if (result->is(TypeKind::none)) {
        if (values.size() > 1 || !first.type()->is(TypeKind::none))
            context.fail(first.at, ErrorCode::unexpected_result, "this function has no result");
        Stmt* action = context.make<Evaluate>(at, full.close(first.expr));
        action->next = &statement;
        return context.make<Block>(at, action, at);
    }
    const auto* record = result->as<RecordType>();
    const bool is_one_result = record && record->form == syntax::RecordForm::results &&
                               result->members.size() == 1 && !same(first.type(), result);
    if (values.size() > 1 || is_one_result) {
        fill_results(context, values, statement);
    } else if (can_move(context, *first.expr, result)) {
        statement.moved = {context.make<Part>(0U, first.expr), 1};
    } else {
        statement.value = take(context, {convert(context, first, result), first.at});
        warn_if_dangling(context, {statement.value, first.at});
    }
    if (statement.value) statement.value = full.close(statement.value);
    return &statement;
}

}  // namespace

Stmt* check_return(Context& context, const syntax::Return& node) {
    FunctionState& state = *context.function;
    if (state.environment)
        context.fail(node.offset, ErrorCode::bad_parallel_body,
                     "'return' cannot leave a '#parallel' body");
    if (!state.result)
        context.fail(node.offset, ErrorCode::type_mismatch,
                     "'return' needs the function's result to be written before '=>'");
    if (state.is_run_expression)
        context.fail(node.offset, ErrorCode::invalid_expression, "'return' cannot leave a '#run'");
    Stmt* statement = nullptr;
    if (state.generator) {
        statement = check_generator_return(context, node);
    } else if (node.values.empty()) {
        if (!state.result->is(TypeKind::none))
            context.fail(node.offset, ErrorCode::missing_expression,
                         "this function must return a {}", state.result);
        statement = context.make<Return>(node.offset);
    } else {
        const FullExpressionScope full(context);
        const std::span<Operand> values = context.worker.scratch.array<Operand>(node.values.size);
        for (size_t index = 0; index < values.size(); ++index)
            values[index] = check_returned(context, context.tree[node.values][index]);
        statement = return_values(context, values, full, node.offset);
    }
    state.is_reachable = false;
    return statement;
}

Stmt* check_short_result(Context& context, NodeId node) {
    const FullExpressionScope full(context);
    Operand value = check_returned(context, node);
    if (!context.function->result) {
        value.expr = settle(context, value);
        const Type* type = value.type()->is(TypeKind::null) ? context.types.address : value.type();
        if (!type->is(TypeKind::none) && !type->is(TypeKind::type))
            require_storable(context, type, value.at, "a result");
        context.function->result = type;
    }
    return return_values(context, {&value, 1}, full, value.at);
}

}  // namespace bc::frontend
