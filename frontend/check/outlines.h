// A short function with no written result has its type only once its body is checked. To choose
// among candidates needs only their parameters, and the body of a loser might well be wrong for
// these arguments, or be the very one that asks. So a candidate may be an outline: a function whose
// type has no result yet.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

bool infers_result(const Function& function);
bool infers_result(const Decl& decl);

// As `use_declaration`, but it may give an outline.
Expr* use_candidate(const Context& context, Decl& decl, Offset at);
Function& in_full(const Context& context, Function& candidate, Offset at);
// Its body is being checked right now, so `in_full` would fail.
bool is_under_way(const Function& candidate);

}  // namespace bc::frontend
