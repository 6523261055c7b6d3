#include "ir/graph/liveness.h"

namespace bc::ir {

// The inputs of a jump matter only as far as its successor's phis do.
Liveness::Liveness(const Graph& graph, const ControlFlow& flow) : is_live_(graph.nodes.size()) {
    std::vector<NodeId> pending;
    const auto mark = [&](NodeId id) {
        if (std::exchange(is_live_[id], 1) == 0) pending.push_back(id);
    };
    for (const NodeId root : graph.nodes.ids()) {
        if (!graph[root].block || !graph.is_needed_for_effect(graph[root])) continue;
        mark(root);
        while (!pending.empty()) {
            const NodeId id = pending.back();
            pending.pop_back();
            const Node& node = graph[id];
            if (node.op == Op::phi) {
                for (const BlockId from : flow.predecessors(node.block))
                    mark(graph.phi_input(from, id));
            } else if (node.op != Op::jump) {
                for (const NodeId input : graph.inputs(node)) mark(input);
            }
        }
    }
}

}  // namespace bc::ir
