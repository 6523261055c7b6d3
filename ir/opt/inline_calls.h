// Replaces calls by the bodies of their callees, where that is likely to pay.
#pragma once

#include "ir/opt/passes.h"
#include "support/function_ref.h"

namespace bc::ir {

struct Callee {
    const Graph* graph = nullptr;  // None if it must not be inlined.
    size_t weight = 0;
    uint64_t frame_size = 0;
    bool has_loop = false;
    bool is_always_inlined = false;
    bool has_one_use = false;  // So that inlining it there makes the program no larger.
    // For debuggers and backtraces, if the build has them. The library's functions have no name.
    const FunctionVariables* variables = nullptr;
    std::string_view shown_name = {};
};

Callee describe_callee(const Graph& graph, InlineHint hint, bool has_one_use);

bool inline_calls(const PassInput& input, FunctionRef<Callee(SymbolId)> callee_of,
                  bool is_recursive, Writer& out);

}  // namespace bc::ir
