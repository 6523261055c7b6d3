// `#intrinsic` functions, whose bodies the compiler supplies.
#pragma once

#include <string_view>

#include "frontend/check/context.h"

namespace bc::frontend {

// Some become the C function of the same effect.
void bind_intrinsic(const Context& context, Function& function, std::string_view name);

}  // namespace bc::frontend
