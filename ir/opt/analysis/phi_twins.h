// Finds phis that always hold the same value as an earlier one of their block, even where that
// rests on a cycle. All of a block's phis start out alike, and are told apart by their inputs until
// nothing changes.
#pragma once

#include "ir/graph/control_flow.h"

namespace bc::ir {

// For each phi, the first one of its kind. May be empty if there are no twins.
IdVector<NodeId, NodeId> find_phi_twins(const Graph& graph, const ControlFlow& flow);

}  // namespace bc::ir
