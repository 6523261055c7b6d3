// Instances of polymorphic and mixed functions. There is one for each set of deduced types and
// constant arguments.
#pragma once

#include <span>

#include "frontend/check/arguments.h"

namespace bc::frontend {

// An instance whose `#where` is false has no type.
Function& instantiate(Context& context, Function& generic, const ArgumentMatch& match, Offset at);
// For a candidate, so it may be an outline. Gives null if the arguments do not fit its patterns.
Function* try_instantiate(Context& context, Function& generic, const ArgumentMatch& match,
                          Offset at);
// The function that a call with these arguments, which it accepts, would reach.
Function& specialize(Context& context, Function& function, std::span<const Argument> arguments,
                     Offset at);

// Leaves the arguments that the instance takes at run time.
void drop_constant_arguments(const Function& generic, ArgumentMatch& match);

[[noreturn]] void fail_constraint(const Context& context, const Function& function, Offset at);

}  // namespace bc::frontend
