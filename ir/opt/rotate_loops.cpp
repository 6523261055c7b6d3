// Dissolving the header leaves one copy of the test before the loop and one at its end. A round
// then takes one branch, and the body is sure to run once it is entered, which lets loads move out.

#include <algorithm>

#include "ir/graph/copier.h"
#include "ir/opt/dissolve.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

constexpr size_t max_header_weight = 32;

bool leaves(const PassInput& input, LoopId loop, BlockId block) {
    const std::span<const BlockId> successors = input.graph.successors(block);
    return input.graph.terminator(block).op == Op::branch &&
           input.flow.contains(loop, successors[0]) != input.flow.contains(loop, successors[1]);
}

}  // namespace

bool rotate_loops(const PassInput& input, Writer& out) {
    const Graph& graph = input.graph;
    const ControlFlow& flow = input.flow;
    BlockSet headers(graph.blocks.size());
    for (const LoopId loop : flow.loops().ids()) {
        const BlockId header = flow.loops()[loop].header;
        const BlockId latch = flow.latch_of(loop);
        if (!latch || !flow.preheader_of(loop) || !leaves(input, loop, header)) continue;
        const bool tests_last = weight_of(graph, latch) == 0 &&
                                graph[latch].predecessor_count == 1 &&
                                leaves(input, loop, flow.dominator(latch));
        const size_t limit = input.context.for_size ? 0 : max_header_weight;
        if (!tests_last && weight_of(graph, header) <= limit) headers[header] = 1;
    }
    return dissolve_blocks(graph, flow, headers, out);
}

}  // namespace bc::ir
