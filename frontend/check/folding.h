// Arithmetic on constants. Each result is the one that the IR's operation gives at run time.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// Each gives nothing where only the linker could know the result. A divisor is not zero.
Constant* fold_unary(const Context& context, syntax::UnaryOp op, const Constant& operand);
Constant* fold_binary(const Context& context, syntax::BinaryOp op, const Constant& left,
                      const Constant& right);
Constant* fold_conversion(const Context& context, const Constant& operand, const Type* to);

constexpr bool is_comparison(syntax::BinaryOp op) {
    return op >= syntax::BinaryOp::equal && op <= syntax::BinaryOp::greater_equal;
}

constexpr bool is_equality(syntax::BinaryOp op) {
    return op == syntax::BinaryOp::equal || op == syntax::BinaryOp::not_equal;
}

constexpr bool is_shift(syntax::BinaryOp op) {
    return op >= syntax::BinaryOp::shift_left && op <= syntax::BinaryOp::shift_right_zero;
}

}  // namespace bc::frontend
