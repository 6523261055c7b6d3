// Room for deep recursion, which nested source code and long chains of declarations call for.
#pragma once

#include "support/function_ref.h"

namespace bc {

// Calls `work` on a thread with a stack of hundreds of megabytes, of which only the part that is
// touched takes memory. Waits for it, and passes on what it throws.
void run_on_large_stack(FunctionRef<void()> work);

}  // namespace bc
