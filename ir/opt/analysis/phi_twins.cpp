#include "ir/opt/analysis/phi_twins.h"

#include <algorithm>

namespace bc::ir {
namespace {

constexpr int max_twin_sweeps = 8;
// Each phi of a block is compared with each before it.
constexpr size_t max_phis = 64;

}  // namespace

IdVector<NodeId, NodeId> find_phi_twins(const Graph& graph, const ControlFlow& flow) {
    std::vector<BlockId> merges;
    for (const BlockId block : flow.order()) {
        const size_t count = graph.phis_of(block).size();
        if (count > 1 && count <= max_phis) merges.push_back(block);
    }
    if (merges.empty()) return {};
    IdVector<NodeId, NodeId> first(graph.nodes.size());
    for (const BlockId block : merges) {
        for (const NodeId phi : graph.phis_of(block)) first[phi] = graph.phis_of(block)[0];
    }
    const auto are_alike = [&](NodeId a, NodeId b) {
        const std::span<const BlockId> sources = flow.predecessors(graph[a].block);
        return graph[a].type == graph[b].type &&
               std::all_of(sources.begin(), sources.end(), [&](BlockId from) {
                   const NodeId x = graph.phi_input(from, a);
                   const NodeId y = graph.phi_input(from, b);
                   const std::optional<int64_t> constant = graph.constant_of(x);
                   return x == y || (first[x] && first[x] == first[y]) ||
                          (constant && constant == graph.constant_of(y));
               });
    };
    std::vector<NodeId> found;
    for (int sweep = 0; sweep < max_twin_sweeps; ++sweep) {
        bool changed = false;
        for (const BlockId block : merges) {
            const IdRange<NodeId> phis = graph.phis_of(block);
            found.clear();
            for (const NodeId phi : phis) {
                NodeId twin = first[phi];
                while (twin != phi && (first[twin] != first[phi] || !are_alike(twin, phi))) {
                    twin = NodeId(twin.index() + 1);
                }
                found.push_back(twin);
            }
            for (size_t i = 0; i < found.size(); ++i)
                changed |= std::exchange(first[phis[i]], found[i]) != found[i];
        }
        if (!changed) return first;
    }
    return {};
}

}  // namespace bc::ir
