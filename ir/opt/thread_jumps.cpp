// A small block that branches on a phi is dissolved into its predecessors. Where one of them gives
// a constant, the branch then folds; where it gives a compare, the two fuse.

#include <algorithm>

#include "ir/graph/copier.h"
#include "ir/opt/dissolve.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

constexpr size_t max_weight = 8;
// A compare and the branch.
constexpr size_t max_weight_for_size = 2;
constexpr size_t max_growth = 128;
constexpr int max_forwarders = 3;

// The phi of the block that alone decides where it goes.
NodeId deciding_phi(const Graph& graph, BlockId block) {
    const Node& terminator = graph.terminator(block);
    if (terminator.op != Op::branch && terminator.op != Op::switch_on) return {};
    NodeId id = terminator.left();
    if (graph[id].op == Op::compare && graph.constant_of(graph[id].right())) id = graph[id].left();
    return graph[id].op == Op::phi && graph[id].block == block ? id : NodeId();
}

// Marks the block if that lets a constant reach the phi, and the empty merges that it comes
// through.
bool mark_if_decided(const PassInput& input, NodeId phi, int forwarders_left, BlockSet& blocks) {
    const Graph& graph = input.graph;
    const BlockId block = graph[phi].block;
    if (input.flow.is_header(block) || graph[block].predecessor_count > max_growth) return false;
    bool is_decided = false;
    for (const BlockId from : input.flow.predecessors(block)) {
        const NodeId given = graph.phi_input(from, phi);
        const Node& node = graph[given];
        is_decided |= node.op == Op::constant || node.op == Op::compare;
        if (node.op == Op::phi && node.block == from && forwarders_left > 0 &&
            weight_of(graph, from) == 0) {
            is_decided |= mark_if_decided(input, given, forwarders_left - 1, blocks);
        }
    }
    if (is_decided) blocks[block] = 1;
    return is_decided;
}

}  // namespace

bool thread_jumps(const PassInput& input, Writer& out) {
    const Graph& graph = input.graph;
    BlockSet blocks(graph.blocks.size());
    for (const BlockId block : graph.order) {
        const NodeId phi = deciding_phi(graph, block);
        if (!phi) continue;
        const size_t weight = weight_of(graph, block);
        if (weight > (input.context.for_size ? max_weight_for_size : max_weight) ||
            weight * graph[block].predecessor_count > max_growth) {
            continue;
        }
        mark_if_decided(input, phi, max_forwarders, blocks);
    }
    return dissolve_blocks(graph, input.flow, blocks, out);
}

}  // namespace bc::ir
