// Checks what every pass may assume of a graph.
#pragma once

#include <optional>
#include <string>

#include "ir/graph/graph.h"

namespace bc::ir {

// Describes the first fault: of structure, of types, or a use that its definition does not
// dominate.
std::optional<std::string> find_fault(const Graph& graph);

}  // namespace bc::ir
