#include <algorithm>
#include <map>

#include "ir/graph/copier.h"
#include "ir/opt/passes.h"
#include "ir/schedule/frequency.h"

namespace bc::ir {
namespace {

// The preheader of the outermost loop around the block that is worth leaving, if any.
BlockId holding_block(const ControlFlow& flow, const Frequencies& frequencies, BlockId block) {
    BlockId best;
    for (LoopId loop = flow.loop_of(block); loop; loop = flow.loops()[loop].parent) {
        const BlockId above = flow.dominator(flow.loops()[loop].header);
        if (frequencies[above] * 2 < frequencies[best ? best : block]) best = above;
    }
    return best;
}

}  // namespace

// Where registers run short, the allocator goes back to making the constant at its use.
bool hold_constants(const PassInput& input, Writer& out) {
    const Graph& graph = input.graph;
    const ControlFlow& flow = input.flow;
    if (flow.loops().empty()) return false;
    const Frequencies frequencies(graph, flow);
    const auto is_costly = [&](const Node& user, NodeId id) {
        return graph[id].role() == Role::leaf &&
               !input.context.target.is_free_operand(graph, user, id);
    };
    IdVector<BlockId, BlockId> holders(graph.blocks.size());
    IdVector<BlockId, std::map<NodeId, NodeId>> held(graph.blocks.size());
    bool has_any = false;
    for (const BlockId block : graph.order) {
        const BlockId holder = holders[block] = holding_block(flow, frequencies, block);
        for (const NodeId id : graph.nodes_of(block)) {
            if (!holder || graph[id].role() == Role::terminator) break;
            for (const NodeId leaf : graph.inputs(graph[id])) {
                if (is_costly(graph[id], leaf)) has_any |= held[holder].try_emplace(leaf).second;
            }
        }
    }
    if (!has_any) return false;

    Copier copier(graph, out);
    copier.begin_function();
    std::vector<NodeId> inputs;
    for (const BlockId block : flow.order()) {
        copier.start(block);
        copier.for_each_in_body(block, [&](NodeId id) {
            const Node& node = graph[id];
            out.set_position(node.position);
            inputs.clear();
            for (const NodeId used : graph.inputs(node)) {
                const bool is_held = holders[block] && is_costly(node, used);
                inputs.push_back(is_held ? held[holders[block]][used] : copier.value(used));
            }
            copier.define(id, copier.clone(node, inputs));
        });
        for (auto& [leaf, hold] : held[block])
            hold = out.append(Op::hold, graph[leaf].type, copier.value(leaf));
        copier.copy_terminator(block);
    }
    return true;
}

}  // namespace bc::ir
