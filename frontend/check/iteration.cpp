#include "frontend/check/iteration.h"

#include "frontend/check/access.h"
#include "frontend/check/build.h"
#include "frontend/check/call_expressions.h"
#include "frontend/check/calls.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/enums.h"
#include "frontend/check/expressions.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/loops.h"
#include "frontend/check/operators.h"

namespace bc::frontend {
namespace {

using syntax::BinaryOp;

Stmt* increment(const Context& context, Expr* counter, Offset at) {
    return context.make<Evaluate>(at, make_update(context, BinaryOp::add, counter,
                                                  integer_constant(context, counter->type, 1)));
}

// Evaluates the source, whose temporaries then live as long as the loop. A place stays one.
Expr* hold(Context& context, const FullExpressionScope& full, Expr* value, StmtList& setup,
           Offset at) {
    full.extend_to_block(setup, at);
    const bool stays = !value->type->is(TypeKind::slice) && !value->type->is(TypeKind::variadic) &&
                       !value->as<Constant>() &&
                       (value->is_place || is_managed(context, value->type));
    if (value->as<Constant>() && value->type->is(TypeKind::array)) return value;
    return stays ? keep_place(context, setup, value, at)
                 : start_variable(context, setup, value, at);
}

struct Bounds {
    Expr* low;
    Expr* high;
    bool is_inclusive;
};

Bounds check_bounds(Context& context, const syntax::Range& range, StmtList& setup) {
    const FullExpressionScope full(context);
    Operand low = check_operand(context, range.low);
    Operand high = check_operand(context, range.high);
    if (is_literal(high.expr) && !is_literal(low.expr) && low.type()->is(TypeKind::integer) &&
        fits_signed(as_number(high.expr)->bits(), low.type()->bit_count())) {
        high.expr = convert(context, high, low.type());
    }
    if (high.type()->is(TypeKind::real)) low = high;
    unify(context, low, high);
    const Type* type = low.type();
    if (!type->is(TypeKind::integer))
        context.fail(range.offset, ErrorCode::type_mismatch,
                     "the bounds of a range are integers, not {}", type);
    full.extend_to_block(setup, range.offset);
    Expr* end = keep_value(context, setup, high.expr, range.offset);
    Expr* start = keep_value(context, setup, low.expr, range.offset);
    // A fixed end that has a successor makes the simpler loop.
    Expr* successor = make_binary(context, BinaryOp::add, end, integer_constant(context, type, 1));
    const Constant* has_successor =
        as_number(make_binary(context, BinaryOp::greater, successor, end));
    if (range.is_inclusive && has_successor && has_successor->bits() != 0)
        return {start, successor, false};
    return {start, end, range.is_inclusive};
}

// `..=` may end at the highest value of its type, so it cannot stop by passing its end.
Stmt* iterate_range(Context& context, const Bounds& bounds, StmtList& setup, Offset at,
                    Visitor visit) {
    Local* value = start_variable(context, setup, bounds.low, at);
    Expr* condition = make_binary(context, BinaryOp::less, value, bounds.high);
    StmtList step;
    if (bounds.is_inclusive) {
        Local* goes_on = start_variable(
            context, setup, make_binary(context, BinaryOp::less_equal, value, bounds.high), at);
        step.add(context.make<Evaluate>(at, make_assign(context, goes_on, condition)));
        condition = goes_on;
    }
    step.add(increment(context, value, at));
    const auto wide = [&](Expr* number) {
        return make_conversion(context, number, context.types.s64);
    };
    Expr* index = make_binary(context, BinaryOp::subtract, wide(value), wide(bounds.low));
    return build_loop(context, condition, step.first(), at, [&](StmtList& body) {
        visit(body, make_conversion(context, value, value->type), index);
    });
}

std::optional<Countable> as_countable(const Context& context, Expr* source) {
    if (const Type* type = as_type(source); type && type->is(TypeKind::enumeration))
        source = variant_list(context, *type->as<EnumType>());
    const Type& type = *source->type;
    if (!type.is(TypeKind::array) && !type.is_list()) return std::nullopt;
    Expr* count = type.is_list() ? make_field(context, source, type.members[0])
                                 : integer_constant(context, context.types.s64, type.length);
    return Countable{count, source, false, source->kind == ExprKind::constant};
}

// A pointer to an array or a list stands for it.
Expr* check_source(Context& context, NodeId node, StmtList& setup) {
    const FullExpressionScope full(context);
    Expr* value = check_value(context, node).expr;
    const Type* pointee = value->type->is(TypeKind::pointer) ? value->type->element : nullptr;
    if (pointee && (pointee->is(TypeKind::array) || pointee->is_list()))
        value = make_dereference(context, value);
    const bool is_constant_list = value->as<Constant>() && value->type->is_list();
    return !value->type->is_storable() || is_constant_list
               ? value
               : hold(context, full, value, setup, context.offset_of(node));
}

// `value.name()`, or null. Unlike in a written call, a method comes before a member of its name: a
// node of a list may have both a `next` to follow and one to call.
Expr* call_protocol(Context& context, Expr* value, Name name, Offset at) {
    for (Indirection indirection; value && value->type->is_storable();
         value = indirection.follow(context, {value, at})) {
        Argument receiver = {{value, at}};
        if (Expr* result = call_method(context, name, {&receiver, 1}, at)) return result;
        if (Expr* member = find_field(context, {value, at}, name);
            member && called_type(member->type))
            return call(context, {member, at}, {}, at);
    }
    return nullptr;
}

bool is_library_call(const Expr& value) {
    const Function* callee = value.as<Call>() ? as_function(value.as<Call>()->callee) : nullptr;
    return callee && callee->scope->unit->is_library;
}

Expr* call_next(Context& context, Expr* state, Offset at) {
    Expr* next = call_protocol(context, state, known("next"), at);
    if (!next)
        context.fail(at, ErrorCode::not_iterable,
                     "there is no way to loop over {}: it has no 'iterator' and no 'next'{}",
                     as_type(state) ? as_type(state) : state->type,
                     state->type->is(TypeKind::integer) ? "; a count is written '0..n'" : "");
    const std::span<const Member> results = next->type->members;
    if (!next->type->is(TypeKind::record) || results.size() != 2 ||
        !results[1].type->is(TypeKind::boolean)) {
        context.fail(at, ErrorCode::not_iterable,
                     "a loop needs 'next' to give a value and a 'bool', but it gives {}",
                     next->type);
    }
    return take(context, {next, at});
}

Stmt* iterate_by_next(Context& context, Expr* source, StmtList& setup, Offset at, Visitor visit) {
    const FullExpressionScope full(context);
    Expr* started = call_protocol(context, source, known("iterator"), at);
    Expr* state = started ? hold(context, full, started, setup, at) : source;
    Local* index =
        start_variable(context, setup, integer_constant(context, context.types.s64, 0), at);
    return build_loop(context, nullptr, increment(context, index, at), at, [&](StmtList& body) {
        const FullExpressionScope turn(context);
        Expr* next = call_next(context, state, at);
        Local* pair = start_variable(context, body, turn.close(next), at);
        Expr* value = make_field(context, pair, pair->type->members[0]);
        Expr* goes_on = make_field(context, pair, pair->type->members[1]);
        StmtList end;
        // With `false` the library gives zeros, but the user may give anything.
        if (!is_library_call(*next))
            end.add(context.make<Evaluate>(at, destruction_of(context, value, at)));
        end.add(context.make<Stmt>(StmtKind::break_, at));
        body.add(context.make<If>(at, make_unary(context, syntax::UnaryOp::not_, goes_on),
                                  context.make<Block>(at, end.first(), at)));
        context.function->loop->is_left |= context.function->is_reachable;
        // The turn owns the value, which is no place that a pointer could outlive.
        value = make_field(context, pair, pair->type->members[0]);
        value->is_place = false;
        visit(body, own_temporary(context, value, at), index);
    });
}

}  // namespace

std::optional<Countable> check_countable(Context& context, NodeId source, StmtList& setup) {
    const auto* range = context.tree.get_if<syntax::Range>(source);
    if (!range) return as_countable(context, check_source(context, source, setup));
    const Bounds bounds = check_bounds(context, *range, setup);
    const auto wide = [&](Expr* number) {
        return make_conversion(context, number, context.types.s64);
    };
    const auto s64 = [&](uint64_t number) {
        return integer_constant(context, context.types.s64, number);
    };
    Expr* span =
        make_binary(context, BinaryOp::add,
                    make_binary(context, BinaryOp::subtract, wide(bounds.high), wide(bounds.low)),
                    s64(bounds.is_inclusive ? 1 : 0));
    Expr* count = make_conditional(
        context, make_binary(context, BinaryOp::less_equal, bounds.low, bounds.high), span, s64(0));
    return Countable{count, bounds.low, true, count->kind == ExprKind::constant};
}

Expr* element_at(const Context& context, const Countable& source, Expr* origin, Expr* index) {
    if (source.is_range)
        return make_binary(context, BinaryOp::add, origin,
                           make_conversion(context, index, origin->type));
    if (origin->as<Constant>()) return make_element(context, origin, index);
    // Through a plain pointer, since the index needs no check.
    const Type* pointer = context.types.derived(TypeKind::many_pointer, origin->type->element);
    Expr* first = origin->type->is_list()
                      ? make_field(context, origin, list_pointer_offset, pointer)
                      : make_address(context, origin, pointer);
    return make_element(context, first, index);
}

Stmt* count_up(Context& context, Expr* first, Expr* end, Offset at,
               FunctionRef<void(StmtList&, Expr*)> add_body) {
    StmtList statements;
    Local* index = start_variable(context, statements, first, at);
    statements.add(build_loop(context, make_binary(context, BinaryOp::less, index, end),
                              increment(context, index, at), at,
                              [&](StmtList& body) { add_body(body, index); }));
    return statements.first();
}

Stmt* iterate(Context& context, NodeId source, Offset at, Visitor visit) {
    StmtList statements;
    Stmt* loop = nullptr;
    if (const auto* range = context.tree.get_if<syntax::Range>(source)) {
        loop = iterate_range(context, check_bounds(context, *range, statements), statements, at,
                             visit);
    } else if (Expr* value = check_source(context, source, statements);
               const auto countable = as_countable(context, value)) {
        // A dynamic array is read anew at each turn, so the body may grow it.
        loop = count_up(context, integer_constant(context, context.types.s64, 0), countable->count,
                        at, [&](StmtList& body, Expr* index) {
                            visit(body, element_at(context, *countable, countable->origin, index),
                                  index);
                        });
    } else {
        loop = iterate_by_next(context, value, statements, at, visit);
    }
    statements.add(loop);
    return context.make<Block>(at, statements.first(), at);
}

}  // namespace bc::frontend
