// `sizeof` and the other functions that the compiler knows by their spelling.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

Expr* check_builtin_call(Context& context, const syntax::BuiltinCall& node);

}  // namespace bc::frontend
