// Evaluating `#comptime` calls and `#run`, and turning their results into constants.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// The callee is a function, and the arguments are constants.
Expr* evaluate_call(Context& context, const Call& call);
// Runs the expression that `check` makes, as `#run` would, and gives its value.
Expr* run_now(Context& context, Offset at, FunctionRef<Expr*(Context& inside)> check);
Expr* check_run(Context& context, const syntax::Unary& node);

}  // namespace bc::frontend
