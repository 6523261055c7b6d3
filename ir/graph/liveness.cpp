#include "ir/graph/liveness.h"

namespace bc::ir {
namespace {

// The inputs of a jump matter only as far as its successor's phis do.
template <typename Visit>
void for_each_source(const Graph& graph, const ControlFlow& flow, NodeId id, Visit visit) {
    const Node& node = graph[id];
    if (node.op == Op::phi) {
        for (const BlockId from : flow.predecessors(node.block)) visit(graph.phi_input(from, id));
    } else if (node.op != Op::jump) {
        for (const NodeId input : graph.inputs(node)) visit(input);
    }
}

}  // namespace

// One sweep from the end finds nearly all. Only what a phi gets from further down, where the sweep
// has been, is followed at once.
Liveness::Liveness(const Graph& graph, const ControlFlow& flow) : is_live_(graph.nodes.size()) {
    std::vector<NodeId> passed;
    for (size_t index = graph.nodes.size(); index-- > 0;) {
        const NodeId current(index);
        if (graph[current].block && graph.is_needed_for_effect(graph[current]))
            is_live_[current] = 1;
        if (is_live_[current] == 0) continue;
        const auto mark = [&](NodeId id) {
            if (id > current && is_live_[id] == 0) passed.push_back(id);
            is_live_[id] = 1;
        };
        for_each_source(graph, flow, current, mark);
        while (!passed.empty()) {
            const NodeId id = passed.back();
            passed.pop_back();
            for_each_source(graph, flow, id, mark);
        }
    }
}

}  // namespace bc::ir
