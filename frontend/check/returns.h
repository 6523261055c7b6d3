// `return`, and the expression of a short function.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

Stmt* check_return(Context& context, const syntax::Return& node);
// Decides the function's result, if it has none yet.
Stmt* check_short_result(Context& context, NodeId node);

}  // namespace bc::frontend
