// Keeps an inlined call visible to debuggers and backtraces, by adding the callee's scopes and
// variables to those of its caller.
#pragma once

#include <string_view>

#include "ir/graph/copier.h"
#include "support/debug_info.h"

namespace bc::ir {

// A callee without a name gets no frame of its own, but what was inlined into it does.
InlineSite add_inlined_scopes(FunctionVariables& caller, const FunctionVariables& callee,
                              std::string_view name, SourcePosition call);

}  // namespace bc::ir
