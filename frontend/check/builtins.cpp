#include "frontend/check/builtins.h"

#include "frontend/check/access.h"
#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/expressions.h"
#include "frontend/check/initial_values.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/type_info.h"
#include "frontend/check/virtuals.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

using syntax::Builtin;

Operand check_unevaluated(Context& context, NodeId node) {
    const ScopedValue unevaluated(context.is_unevaluated, true);
    const FullExpressionScope full(context);
    const uint64_t moved = context.function ? context.function->moved_on_this_path : 0;
    const Operand operand = check_value(context, node);
    full.close(operand.expr);
    if (context.function) context.function->moved_on_this_path = moved;
    if (operand.type()->is(TypeKind::module) || operand.type()->is(TypeKind::generic_function)) {
        context.fail(operand.at, ErrorCode::type_mismatch, "a {} has no type to ask about",
                     operand.type());
    }
    return operand;
}

// The type that the operand is, or else has.
const Type* check_subject(Context& context, NodeId node) {
    const Operand operand = check_unevaluated(context, node);
    return as_type(operand.expr) ? as_type(operand.expr) : operand.type();
}

std::string check_message(Context& context, NodeId node) {
    const auto text = as_text(context, check_as(context, node, context.types.string_view));
    if (!text)
        context.fail(context.offset_of(node), ErrorCode::not_constant,
                     "the message must be known at compile time");
    return *text;
}

// `__construct(p)` and `__construct(p, value)` start a value in memory that holds none.
Expr* check_construct(Context& context, std::span<const NodeId> arguments, Offset at) {
    Expr* place = dereference(context, check_value(context, arguments[0]));
    if (arguments.size() == 2)
        return make_assign(context, place,
                           take(context, {check_as(context, arguments[1], place->type),
                                          context.offset_of(arguments[1])}));
    require_concrete(context, *place->type, at);
    return make_assign(context, place,
                       take_constant(context, initial_value(context, place->type, at), at));
}

// `__relocate(to, from)` stores the bytes alone, and the place keeps its virtual table.
Expr* check_relocate(Context& context, std::span<const NodeId> arguments, Offset at) {
    StmtList setup;
    Expr* place =
        keep_place(context, setup, dereference(context, check_value(context, arguments[0])), at);
    Expr* value = make_dereference(
        context, check_as(context, arguments[1], context.types.pointer_to(place->type)));
    if (has_virtual_table(*place->type))
        value = with_table(context, value, table_pointer_of(context, place));
    return make_sequence(context, setup.first(), make_assign(context, place, value));
}

// A struct that is left at zero must still know its virtual functions.
Expr* check_clear(Context& context, NodeId pointer, Offset at) {
    StmtList setup;
    Expr* place =
        keep_place(context, setup, dereference(context, check_value(context, pointer)), at);
    Expr* zero = cleared_value(context, place->type, at);
    if (has_virtual_table(*place->type))
        zero = with_table(context, zero, table_pointer_of(context, place));
    return make_sequence(context, setup.first(), make_assign(context, place, zero));
}

Expr* check_destroy(Context& context, NodeId pointer, Offset at) {
    StmtList setup;
    Expr* place =
        keep_place(context, setup, dereference(context, check_value(context, pointer)), at);
    return make_sequence(context, setup.first(), destruction_of(context, place, at));
}

}  // namespace

Expr* check_builtin_call(Context& context, const syntax::BuiltinCall& node) {
    const std::span<const NodeId> arguments = context.tree[node.arguments];
    const Offset at = node.offset;
    const bool takes_two = node.builtin == Builtin::relocate ||
                           (node.builtin == Builtin::construct && arguments.size() > 1);
    if (arguments.size() != (takes_two ? 2 : 1)) {
        context.fail(at, ErrorCode::argument_count, "expected {}, found {}",
                     takes_two ? "2 arguments" : "1 argument", arguments.size());
    }
    switch (node.builtin) {
        case Builtin::sizeof_:
            return integer_constant(context, context.types.usize,
                                    check_subject(context, arguments[0])->size);
        case Builtin::alignof_:
            return integer_constant(context, context.types.usize,
                                    check_subject(context, arguments[0])->alignment);
        case Builtin::typeof_:
            return type_constant(context, check_unevaluated(context, arguments[0]).type());
        case Builtin::typeinfo:
            return type_info_of(context, check_subject(context, arguments[0]), at);
        case Builtin::compiler_error:
            context.fail(at, ErrorCode::compiler_error, "{}", check_message(context, arguments[0]));
        case Builtin::compiler_warning:
            context.warn(at, check_message(context, arguments[0]));
            break;
        case Builtin::is_managed:
            return bool_constant(context,
                                 is_managed(context, check_subject(context, arguments[0])));
        case Builtin::is_copyable:
            return bool_constant(
                context,
                lifetime_of(context, check_subject(context, arguments[0])) != Lifetime::unique);
        case Builtin::has_initializer:
            return bool_constant(context, check_subject(context, arguments[0])->has_initializer);
        case Builtin::construct: return check_construct(context, arguments, at);
        case Builtin::relocate: return check_relocate(context, arguments, at);
        case Builtin::clear: return check_clear(context, arguments[0], at);
        case Builtin::destroy: return check_destroy(context, arguments[0], at);
    }
    return make_nothing(context);
}

}  // namespace bc::frontend
