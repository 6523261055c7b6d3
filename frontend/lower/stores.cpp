// Expressions that write their value to a given place, and those that have none.

#include <optional>

#include "frontend/lower/lowering.h"
#include "frontend/program/references.h"
#include "support/reversed.h"

namespace bc::frontend::lower {
namespace {

// Without a destination, only the effects are wanted.
using Destination = std::optional<Place>;

void lower_to(Lowering& lowering, const Expr& expr, Destination destination) {
    destination ? lower_into(lowering, expr, *destination) : lower_for_effect(lowering, expr);
}

template <typename IfTrue, typename IfFalse>
void choose(Lowering& lowering, const Expr& condition, IfTrue if_true, IfFalse if_false) {
    ir::Builder& builder = lowering.builder;
    const BlockId first = builder.make_block();
    const BlockId second = builder.make_block();
    const BlockId after = builder.make_block();
    lower_branch(lowering, condition, first, second);
    builder.start(first);
    if_true();
    builder.jump(after);
    builder.start(second);
    if_false();
    builder.start(after);
}

void lower_conditional(Lowering& lowering, const Conditional& conditional,
                       Destination destination) {
    choose(
        lowering, *conditional.condition,
        [&] { lower_to(lowering, *conditional.if_true, destination); },
        [&] { lower_to(lowering, *conditional.if_false, destination); });
}

void lower_full_expression(Lowering& lowering, const FullExpression& full,
                           Destination destination) {
    for (const Local* flag : full.flags) {
        lowering.store(place_of_local(lowering, *flag), lowering.builder.constant(ir::Type::i8, 0));
    }
    Cleanup* outer = lowering.cleanups;
    lower_to(lowering, *full.value, destination);
    close_scope(lowering, outer);
}

void store_aggregate_constant(Lowering& lowering, const Constant& constant, Place destination) {
    if (const auto slice = slice_parts(constant)) {
        lowering.store(destination + list_length_offset, lowering.word(slice->length));
        lowering.store(destination + list_pointer_offset, lower_address(lowering, slice->pointer));
    } else if (constant.value.base) {
        copy_value(lowering, *constant.type, destination, lower_place(lowering, constant));
    } else {
        lowering.builder.zero(lowering.address_of(destination), constant.type->size);
    }
}

void lower_aggregate(Lowering& lowering, const Aggregate& aggregate, Place destination) {
    if (aggregate.background)
        store_aggregate_constant(lowering, *aggregate.background, destination);
    for (const Part& part : reversed(aggregate.parts)) {
        lower_into(lowering, *part.value, destination + part.offset);
    }
}

void lower_assign(Lowering& lowering, const Assign& assign) {
    const Type& type = *assign.target->type;
    if (type.is_scalar()) {
        const Value value = lower_scalar(lowering, *assign.value);
        return lowering.store(lower_place(lowering, *assign.target), value);
    }
    if (const auto* constant = assign.value->as<Constant>()) {
        return store_aggregate_constant(lowering, *constant, lower_place(lowering, *assign.target));
    }
    const Place value = assign.target->has_effects ? lower_snapshot(lowering, *assign.value)
                                                   : lower_place(lowering, *assign.value);
    copy_value(lowering, type, lower_place(lowering, *assign.target), value);
}

void lower_update(Lowering& lowering, const Update& update) {
    const Type& stored = *update.target->type;
    const Type& computed = *update.value->type;
    const auto convert = [&](Value value, const Type& from, const Type& to) {
        return from.size == to.size
                   ? value
                   : lowering.builder.convert(value, sign_of(from), value_type(to), sign_of(to));
    };
    const Value operand = lower_scalar(lowering, *update.value);
    const Place place = lower_place(lowering, *update.target);
    const Value old = convert(lowering.load(stored, place), stored, computed);
    lowering.store(
        place, convert(lower_operation(lowering, update.op, computed, old, operand, *update.value),
                       computed, stored));
}

}  // namespace

void copy_value(Lowering& lowering, const Type& type, Place to, Place from) {
    lowering.builder.copy(lowering.address_of(to), lowering.address_of(from), type.size);
}

Place lower_snapshot(Lowering& lowering, const Expr& expr) {
    const Place place = lowering.fresh(*expr.type);
    lower_into(lowering, expr, place);
    return place;
}

void lower_into(Lowering& lowering, const Expr& expr, Place destination) {
    if (const auto* conditional = expr.as<Conditional>())
        return lower_conditional(lowering, *conditional, destination);
    if (const auto* full = expr.as<FullExpression>())
        return lower_full_expression(lowering, *full, destination);
    if (expr.kind == ExprKind::logical) {
        const auto set = [&](bool value) {
            lowering.store(destination, lowering.builder.constant(ir::Type::i8, value));
        };
        return choose(lowering, expr, [&] { set(true); }, [&] { set(false); });
    }
    if (expr.type->is_scalar()) return lowering.store(destination, lower_scalar(lowering, expr));
    switch (expr.kind) {
        case ExprKind::constant:
            return store_aggregate_constant(lowering, *expr.as<Constant>(), destination);
        case ExprKind::aggregate:
            return lower_aggregate(lowering, *expr.as<Aggregate>(), destination);
        case ExprKind::call:
            return void(lower_call(lowering, *expr.as<Call>(), lowering.address_of(destination)));
        case ExprKind::sequence:
            lower_statements(lowering, expr.as<Sequence>()->statements);
            return lower_into(lowering, *expr.as<Sequence>()->value, destination);
        default: return copy_value(lowering, *expr.type, destination, lower_place(lowering, expr));
    }
}

void lower_for_effect(Lowering& lowering, const Expr& expr) {
    switch (expr.kind) {
        case ExprKind::constant: return;
        case ExprKind::assign: return lower_assign(lowering, *expr.as<Assign>());
        case ExprKind::update: return lower_update(lowering, *expr.as<Update>());
        case ExprKind::conditional:
            return lower_conditional(lowering, *expr.as<Conditional>(), std::nullopt);
        case ExprKind::full_expression:
            return lower_full_expression(lowering, *expr.as<FullExpression>(), std::nullopt);
        case ExprKind::sequence:
            lower_statements(lowering, expr.as<Sequence>()->statements);
            if (const Expr* value = expr.as<Sequence>()->value) lower_for_effect(lowering, *value);
            return;
        default:
            expr.type->is_aggregate() ? void(lower_place(lowering, expr))
                                      : void(lower_scalar(lowering, expr));
    }
}

}  // namespace bc::frontend::lower
