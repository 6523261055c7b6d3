// `#parallel loop` and `#parallel { ... }`. Each body becomes a function, which the library's pool
// of threads runs.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

Stmt* check_parallel_loop(Context& context, const syntax::LoopIn& node);
Stmt* check_job(Context& context, const syntax::Job& node);

// Makes the outermost block of a function that starts jobs wait for them before it cleans up.
Stmt* with_wait_for_jobs(Context& context, Stmt* statements, Offset at);

}  // namespace bc::frontend
