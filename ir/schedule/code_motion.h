// Global code motion: gives each floating node the block where it runs least often.
//
// A pure node goes as late as its uses allow, and then out of any loop that its inputs allow. A
// node that reads the state only ever moves up, out of loops that leave its part of the state
// alone, so no later write can get in its way.
#pragma once

#include "ir/graph/control_flow.h"
#include "ir/graph/writer.h"
#include "support/function_ref.h"

namespace bc::ir {

// Whether a reading node, now in the block, may move to the preheader of the loop around that.
using MayLeaveLoop = FunctionRef<bool(NodeId id, BlockId block, LoopId loop)>;

// Writes the live nodes in their new places, with the blocks in the order of `flow`.
void schedule(const Graph& graph, const ControlFlow& flow, MayLeaveLoop may_leave, Writer& out);

}  // namespace bc::ir
