// Calling. Plain calls, methods, operators and the compiler's own calls into the library all end
// here, where the arguments are converted and the call is made, run or removed.
#pragma once

#include <initializer_list>
#include <span>
#include <string_view>

#include "frontend/check/arguments.h"

namespace bc::frontend {

// The callee is anything that can be called.
Expr* call(Context& context, Operand callee, std::span<Argument> arguments, Offset at);

enum class Dispatch : bool { direct, through_table };
Expr* call_function(Context& context, Function& function, std::span<const Argument> arguments,
                    Offset at, Dispatch dispatch = Dispatch::direct);

// `name` is a string literal.
Expr* call_library(Context& context, std::string_view name, std::initializer_list<Expr*> arguments,
                   Offset at);

void warn_if_obsolete(const Context& context, const Function& function, Offset at);

}  // namespace bc::frontend
