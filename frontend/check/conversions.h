// Conversions, implicit and explicit. Every place that expects a type comes through here.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

enum class Conversion : uint8_t {
    impossible,
    identity,
    // Overloads are ranked by these.
    widening,
    pointer_to_bool,
    pointer_to_base,
    to_slice,
    to_many_pointer,
    to_closure,
    enum_to_value,
    user_defined,
    to_any,
    // These count for nothing there.
    literal,
    null_to_pointer,
    flags_to_base,
    pending,
};

// Only an argument or a member's value converts to `Any`.
enum class AllowsAny : bool { no, yes };

// An `auto x` counts as `x` if that converts, and otherwise as pending.
Conversion find_conversion(Context& context, Operand operand, const Type* to, AllowsAny allows_any);

Expr* convert_to_other_type(Context& context, Operand operand, const Type* to,
                            AllowsAny allows_any);
inline Expr* convert(Context& context, Operand operand, const Type* to,
                     AllowsAny allows_any = AllowsAny::no) {
    const bool is_ready = operand.type() == to && operand.expr->kind != ExprKind::pending;
    return is_ready ? operand.expr : convert_to_other_type(context, operand, to, allows_any);
}
inline Expr* convert_index(Context& context, Operand index) {
    return convert(context, index, context.types.s64);
}

// For where no type is expected.
Expr* settle_pending(const Context& context, Operand operand);
inline Expr* settle(const Context& context, Operand operand) {
    return operand.expr->kind == ExprKind::pending ? settle_pending(context, operand)
                                                   : operand.expr;
}

bool is_castable(const Type& from, const Type& to);
Expr* cast(Context& context, Operand operand, const Type* to);

bool is_any(const Type& type);
bool widens(const Type& from, const Type& to);
bool points_to_derived(const Context& context, const Type& from, const Type& to, Offset at);
// A closure's code, which is null if it is not set. Any other value is itself.
Expr* without_captures(const Context& context, Expr* value);
// The value of a variant whose enum's base is not an integer. Any other operand is itself.
Operand as_base_value(Context& context, Operand operand);
// Of an array or a list, or of what `&` gives for one.
Expr* slice_of(const Context& context, Expr* value);

}  // namespace bc::frontend
