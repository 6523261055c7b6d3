// A call as it is written, including `x.f(a)` for `f(x, a)`.
#pragma once

#include <span>

#include "frontend/check/arguments.h"

namespace bc::frontend {

Expr* check_call(Context& context, const syntax::Call& node);

// The first argument is the receiver. Gives null if no function of that name takes it.
Expr* call_method(Context& context, Name name, std::span<Argument> arguments, Offset at);

}  // namespace bc::frontend
