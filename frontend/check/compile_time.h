// Evaluating `#comptime` calls and `#run`, and turning their results into constants.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// The callee is a function, and the arguments are constants.
Expr* evaluate_call(Context& context, const Call& call);
Expr* check_run(Context& context, const syntax::Unary& node);

}  // namespace bc::frontend
