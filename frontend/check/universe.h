// The names that the compiler itself supplies: the basic types, and facts about the build.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// They go in the scope of `context`.
void declare_universe(const Context& context);

}  // namespace bc::frontend
