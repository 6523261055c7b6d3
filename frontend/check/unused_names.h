// Warns of the names that nothing mentions.
#pragma once

#include <span>

#include "frontend/check/context.h"

namespace bc::frontend {

// Of these locals, and of the user's private globals. A local function that is checked after its
// outer one may be what mentions a name, so this is for the very end.
void warn_of_unused_names(const Context& context, std::span<const Decl* const> locals);

}  // namespace bc::frontend
