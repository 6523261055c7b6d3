#include "frontend/check/assignments.h"

#include <array>

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/indexing.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/operators.h"
#include "frontend/check/overloaded_operators.h"
#include "frontend/check/virtuals.h"
#include "frontend/syntax/parse.h"
#include "support/reversed.h"

namespace bc::frontend {
namespace {

// A place, or `base[key]` of a struct, which is written through its operator.
struct Assignee {
    Operand base;
    Operand key = {};
};

// Whether the place is a part of what an `operator []` returned.
bool is_in_indexed_copy(const Context& context, NodeId node) {
    const auto* member = context.tree.get_if<syntax::Member>(node);
    const auto* index = context.tree.get_if<syntax::Index>(node);
    const NodeId base = member ? member->base : index ? index->base : NodeId();
    return base &&
           (context.tree.is(base, syntax::Kind::index) || is_in_indexed_copy(context, base));
}

std::string_view why_immutable(const Context& context, const Expr& place, NodeId node) {
    if (!place.is_place) {
        return is_in_indexed_copy(context, node)
                   ? "'[]' gives a copy, so this would change nothing; get a pointer with 'find'"
                   : "this is a value, not a place that can be assigned to";
    }
    const Expr* root = &place;
    while (root->as<Field>() || root->as<Element>())
        root = root->as<Field>() ? root->as<Field>()->base : root->as<Element>()->base;
    const auto* local = root->as<Local>();
    if (local && local->is_parameter)
        return "a parameter is immutable; copy it to a variable with ':='";
    if (local && local->is_of_turn)
        return "this is immutable, as a loop's variable; to change an element, write 'loop &x in' "
               "and "
               "assign to '@x'";
    return root->is_mutable ? "this member is '#const', and is set only when its struct is made"
                            : "this is immutable; what is declared with ':=' can be assigned to";
}

void require_mutable(const Context& context, const Expr& place, NodeId node) {
    if (place.is_mutable && place.type->is_storable()) return;
    context.fail(context.offset_of(node), ErrorCode::invalid_expression, "{}",
                 why_immutable(context, place, node));
}

Assignee check_target(Context& context, NodeId node) {
    const auto* index = context.tree.get_if<syntax::Index>(node);
    Operand place = check_value(context, index ? index->base : node);
    if (index && has_operators(*place.type())) return {place, check_operand(context, index->index)};
    if (index) place = {index_into(context, place, *index, IndexUse::value), index->offset};
    require_mutable(context, *place.expr, node);
    return {place};
}

// The new value is made before the old one is destroyed, and a place keeps its virtual table.
Expr* assign_owned(Context& context, Expr* place, Expr* value, Offset at) {
    if (!is_managed(context, place->type) && !has_virtual_table(*place->type))
        return make_assign(context, place, value);
    StmtList statements;
    Transit transit(context);
    Expr* fresh = transit.keep(statements, value, at);
    Expr* target = keep_place(context, statements, place, at);
    transit.arrive(statements);
    statements.add(context.make<Evaluate>(at, destruction_of(context, target, at)));
    if (has_virtual_table(*place->type))
        fresh = with_table(context, fresh, table_pointer_of(context, target));
    return make_sequence(context, statements.first(), make_assign(context, target, fresh));
}

Expr* assign(Context& context, const Assignee& target, Operand value, Offset at) {
    if (target.key.expr) {
        std::array<Argument, 3> operands = {{{target.base}, {target.key}, {value}}};
        if (Expr* result = call_operator(context, known("operator []="), operands, at))
            return result;
        context.fail(at, ErrorCode::type_mismatch,
                     "{} has no 'operator []=' for the key {} and the value {}", target.base.type(),
                     target.key.type(), value.type());
    }
    const Operand converted = {convert(context, value, target.base.type()), value.at};
    return assign_owned(context, target.base.expr, take_for_assignment(context, converted), at);
}

// Evaluates an operand now, for use later. One that still waits for its type has no effects yet.
Operand keep_operand(Context& context, StmtList& statements, Operand operand, bool as_place) {
    if (operand.expr->as<Pending>()) return operand;
    const auto keep = as_place && operand.expr->is_place ? keep_place : keep_borrowed;
    return {keep(context, statements, operand.expr, operand.at), operand.at};
}

Expr* call_assigning_operator(Context& context, const syntax::Assignment& node, Operand target,
                              Operand value) {
    if (!target.type()->is(TypeKind::record)) return nullptr;
    std::array<Argument, 2> operands = {{{target}, {value}}};
    return call_operator(context, syntax::assigning_operator_name(node.op), operands, node.offset);
}

// `a op= b` as `a = a op b`, with the parts of `a` evaluated once, after `b`.
Expr* update_in_steps(Context& context, const syntax::Assignment& node, Assignee target,
                      Operand value) {
    StmtList setup;
    value = keep_operand(context, setup, value, false);
    target.base = keep_operand(context, setup, target.base, true);
    Operand old = target.base;
    if (target.key.expr) {
        target.key = keep_operand(context, setup, target.key, false);
        std::array<Argument, 2> operands = {{{target.base}, {target.key}}};
        old.expr = call_operator(context, known("operator []"), operands, node.offset);
        if (!old.expr)
            context.fail(node.offset, ErrorCode::type_mismatch,
                         "{} has no 'operator []' for the key {}", target.base.type(),
                         target.key.type());
        old = keep_operand(context, setup, old, false);
        if (Expr* change = call_assigning_operator(context, node, old, value)) {
            setup.add(context.make<Evaluate>(node.offset, change));
            return make_sequence(context, setup.first(), assign(context, target, old, node.offset));
        }
    }
    if (is_literal(value.expr) && old.type()->is(TypeKind::integer))
        value.expr = convert(context, value, old.type());
    const Operand result = {apply_binary(context, node.op, old, value, node.offset), node.offset};
    return make_sequence(context, setup.first(), assign(context, target, result, node.offset));
}

Expr* update(Context& context, const syntax::Assignment& node, const Assignee& target,
             Operand value) {
    const Type* type = target.base.type();
    if (Expr* result =
            target.key.expr ? nullptr : call_assigning_operator(context, node, target.base, value))
        return result;
    if (target.key.expr || type->is(TypeKind::record) || value.type()->is(TypeKind::record))
        return update_in_steps(context, node, target, value);
    // With a literal, an s8 or an s16 is computed as an s32, as it is by the plain operator.
    const bool is_widened = is_literal(value.expr) &&
                            node.op != syntax::BinaryOp::shift_right_zero &&
                            widens(*type, *value.type()) && type->size < context.types.s32->size;
    if (!is_widened) value.expr = convert(context, value, type);
    require_operation(context, node.op, value, node.offset);
    return make_update(context, node.op, target.base.expr, value.expr);
}

// Each is owned, and has been evaluated by `setup`.
std::vector<Operand> keep_values(Context& context, std::vector<Operand> values,
                                 std::span<const Assignee> targets, Transit& transit,
                                 StmtList& setup, Offset at) {
    const auto* results = values.size() == 1 ? values[0].type()->as<RecordType>() : nullptr;
    if (results && results->form == syntax::RecordForm::results) {
        if (targets.size() > results->members.size())
            context.fail(at, ErrorCode::no_such_part, "the call has only {} results",
                         results->members.size());
        const Operand call = {transit.keep(setup, take(context, values[0]), at), values[0].at};
        values.clear();
        for (const Member& member : results->members)
            values.push_back(
                {own_temporary(context, make_field(context, call.expr, member), call.at), call.at});
        return values;
    }
    if (values.size() != targets.size())
        context.fail(at, ErrorCode::bad_compound, "there are {} places and {} values",
                     targets.size(), values.size());
    for (size_t index = values.size(); index-- > 0;) {
        Operand& value = values[index];
        const bool is_place = targets[index].base.expr && !targets[index].key.expr;
        value.expr =
            is_place ? convert(context, value, targets[index].base.type()) : settle(context, value);
        value.expr = own_temporary(
            context, transit.keep(setup, take_for_assignment(context, value), value.at), value.at);
    }
    return values;
}

}  // namespace

Expr* check_assignment(Context& context, const syntax::Assignment& node) {
    const Assignee target = check_target(context, node.target);
    const Operand value = check_operand(context, node.value);
    return node.is_compound ? update(context, node, target, value)
                            : assign(context, target, value, node.offset);
}

// All values, and then all places, are computed before anything is stored. `_` drops its value.
Expr* check_multiple_assignment(Context& context, const syntax::MultipleAssignment& node) {
    std::vector<Assignee> targets;
    for (const NodeId target : context.tree[node.targets]) {
        const auto* name = context.tree.get_if<syntax::Identifier>(target);
        targets.push_back(name && name->name == blank_name ? Assignee{}
                                                           : check_target(context, target));
    }
    std::vector<Operand> values;
    for (const NodeId value : context.tree[node.values])
        values.push_back(check_operand(context, value));
    StmtList statements;
    Transit transit(context);
    values = keep_values(context, std::move(values), targets, transit, statements, node.offset);
    for (Assignee& target : reversed(targets)) {
        if (target.base.expr) target.base = keep_operand(context, statements, target.base, true);
        if (target.key.expr) target.key = keep_operand(context, statements, target.key, false);
    }
    transit.arrive(statements);
    for (size_t index = 0; index < values.size(); ++index) {
        const bool is_kept = index < targets.size() && targets[index].base.expr;
        statements.add(context.make<Evaluate>(
            node.offset, is_kept ? assign(context, targets[index], values[index], node.offset)
                                 : values[index].expr));
    }
    return make_sequence(context, statements.first(), nullptr);
}

}  // namespace bc::frontend
