// Prefix and binary operators.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

Expr* check_unary(Context& context, const syntax::Unary& node);
Expr* check_binary(Context& context, const syntax::Binary& node);
Expr* apply_binary(Context& context, syntax::BinaryOp op, Operand left, Operand right, Offset at);

// Converts two operands to one type, as for a binary operator.
void unify(Context& context, Operand& left, Operand& right);
// That the built-in operator exists for the type, and that a constant right operand makes sense.
void require_operation(const Context& context, syntax::BinaryOp op, Operand right, Offset at);

}  // namespace bc::frontend
