// The `CodeLocation` that a `#call_location` default stands for.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

Constant* call_location(const Context& context, Offset at);

}  // namespace bc::frontend
