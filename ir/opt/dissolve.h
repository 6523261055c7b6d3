// Tail duplication: copies a graph without some of its blocks, whose code goes to the end of each
// block that jumps to them.
#pragma once

#include "ir/graph/control_flow.h"
#include "ir/graph/writer.h"

namespace bc::ir {

using BlockSet = IdVector<BlockId, uint8_t>;

// The blocks are reached only by jumps, and no cycle is made of them alone. Gives false, with
// nothing written, if there are none.
bool dissolve_blocks(const Graph& graph, const ControlFlow& flow, const BlockSet& blocks,
                     Writer& out);

}  // namespace bc::ir
