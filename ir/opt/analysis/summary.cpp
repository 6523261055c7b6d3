#include "ir/opt/analysis/summary.h"

#include "ir/opt/analysis/aliases.h"

namespace bc::ir {

Summary summarize(const Graph& graph, SymbolId function, const ProgramFacts& program) {
    Summary summary;
    const Origins origins(graph);
    for (const NodeId id : graph.nodes.ids()) {
        const Node& node = graph[id];
        summary.may_return |= node.op == Op::ret;
        if (node.op == Op::symbol) {
            summary.uses.insert(summary.uses.end(), node.use_count, node.symbol());
            if (origins.escapes(id)) summary.leaked.push_back(node.symbol());
        } else if (node.op == Op::thread_address || node.op == Op::fail_if) {
            summary.uses.push_back(node.symbol());
        } else if (const std::optional<Location> location = location_written(graph, node)) {
            const NodeId origin = origins.of(location->base);
            if (origin && graph[origin].op == Op::symbol)
                summary.written.push_back(graph[origin].symbol());
            summary.may_write |= !origin || graph[origin].op != Op::slot;
        } else if (node.op == Op::call) {
            const Node& callee = graph[graph.inputs(node)[0]];
            summary.may_write |= callee.op != Op::symbol || (callee.symbol() != function &&
                                                             program[callee.symbol()].may_write);
        } else {
            summary.may_write |= node.role() == Role::effect;
        }
    }
    return summary;
}

}  // namespace bc::ir
