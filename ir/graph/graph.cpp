#include "ir/graph/graph.h"

#include <algorithm>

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

bool call_fits(const Graph& caller, const Node& call, const Graph& callee) {
    const CallLayout& layout = caller.calls[call.call()];
    const auto starts_with = [](std::span<const Part> all, std::span<const Part> first) {
        return first.size() <= all.size() && std::equal(first.begin(), first.end(), all.begin());
    };
    return starts_with(caller.arguments(layout), callee.arguments(callee.layout)) &&
           starts_with(callee.results(callee.layout), caller.results(layout));
}

}  // namespace bc::ir
