#include "ir/graph/liveness.h"

namespace bc::ir {

// One sweep from the end finds nearly all. Only what a phi gets from further down is followed at
// once. The inputs of a jump matter only as far as its successor's phis do.
Liveness::Liveness(const Graph& graph, const ControlFlow& flow) : is_live_(graph.nodes.size()) {
    std::vector<NodeId> pending;
    for (size_t index = graph.nodes.size(); index-- > 0;) {
        const NodeId current(index);
        if (graph[current].block && graph.is_needed_for_effect(graph[current]))
            is_live_[current] = 1;
        if (is_live_[current] == 0) continue;
        const auto mark = [&](NodeId id) {
            if (id > current && is_live_[id] == 0) pending.push_back(id);
            is_live_[id] = 1;
        };
        for (NodeId id = current;; id = pending.back(), pending.pop_back()) {
            const Node& node = graph[id];
            if (node.op == Op::phi) {
                for (const BlockId from : flow.predecessors(node.block))
                    mark(graph.phi_input(from, id));
            } else if (node.op != Op::jump) {
                for (const NodeId input : graph.inputs(node)) mark(input);
            }
            if (pending.empty()) break;
        }
    }
}

}  // namespace bc::ir
