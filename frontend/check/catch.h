// `call() catch handler`, and the `$` in it.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

Expr* check_catch(Context& context, const syntax::Catch& node);
Expr* check_caught_error(const Context& context, Offset at);

}  // namespace bc::frontend
