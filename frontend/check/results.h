// Copies the result of a compile-time call out of the compiler's memory. What a slice shows comes
// along, and a function keeps its address. Any other pointer becomes null, with a warning.
#pragma once

#include <cstdint>

#include "frontend/check/context.h"

namespace bc::frontend {

Constant* read_result(const Context& context, const Type* type, const uint8_t* bytes, Offset at);

}  // namespace bc::frontend
