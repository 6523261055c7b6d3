#include "ir/graph/graph.h"

namespace bc::ir {

void Graph::clear() {
    nodes.clear();
    blocks.clear();
    order.clear();
    slots.clear();
    calls.clear();
    switches.clear();
    layout = {};
    input_lists.clear();
    successor_lists.clear();
    switch_ranges.clear();
    parts.clear();
}

IdRange<NodeId> Graph::phis_of(BlockId block) const {
    const uint32_t first = blocks[block].region.index() + 1;
    uint32_t last = first;
    while (last < nodes.size() && nodes[NodeId(last)].op == Op::phi) ++last;
    return {first, last};
}

}  // namespace bc::ir
