// The way into any expression, and the kinds that are too small for a file of their own.
#pragma once

#include <string_view>

#include "frontend/check/context.h"

namespace bc::frontend {

// It may still be pending: the caller converts or settles it.
Operand check_operand(Context& context, NodeId node);
// For where no type is expected.
Operand check_value(Context& context, NodeId node);
Expr* check_as(Context& context, NodeId node, const Type* type);
Expr* check_condition(Context& context, NodeId node);

// `user` completes "... must be known at compile time". `type` may be null.
Constant* require_constant(Context& context, Operand operand, const Type* type,
                           std::string_view user);
Constant* check_constant(Context& context, NodeId node, const Type* type, std::string_view user);
bool check_constant_condition(Context& context, NodeId node, std::string_view directive);

}  // namespace bc::frontend
