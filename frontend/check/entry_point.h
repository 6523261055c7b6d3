// Where a program starts: the library's start-up function, and the user's function that it calls.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// The function to export as C's `main`. Null if there is none, which is an error if one is needed.
Function* find_startup_function(const Context& context);

// Calls `main`, or the `#build_entry` function, for its exit status.
Expr* call_entry_point(Context& context, const Type* status, Offset at);

}  // namespace bc::frontend
