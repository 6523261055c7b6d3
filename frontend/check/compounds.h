// `Type.{ ... }` and `.{ ... }`.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// One without a type is pending.
Expr* check_compound(Context& context, NodeId node);
Expr* build_compound(Context& context, const syntax::Compound& node, const Type* type);

// What a member takes from an operand: converted, even to `Any`, and owned.
Expr* member_value(Context& context, Operand operand, const Member& member);

}  // namespace bc::frontend
