// The text form of a graph, for `--emit-ir` and for tests.
#pragma once

#include <string>
#include <string_view>

#include "ir/graph/graph.h"

namespace bc::ir {

// Leaves appear where they are used. The state that a node sees is that of the effect above it.
std::string print(const Graph& graph, const Module& module, std::string_view name);

}  // namespace bc::ir
