#include "ir/opt/analysis/phi_twins.h"

#include <algorithm>

namespace bc::ir {
namespace {

constexpr int max_twin_sweeps = 8;
// Each phi of a block is compared with each before it.
constexpr size_t max_phis = 64;

// For each phi, the first one of its kind.
using Kinds = IdVector<NodeId, NodeId>;

bool are_alike(const Graph& graph, const ControlFlow& flow, const Kinds& first, NodeId a,
               NodeId b) {
    const auto gives_alike = [&](BlockId from) {
        const NodeId x = graph.phi_input(from, a);
        const NodeId y = graph.phi_input(from, b);
        const std::optional<int64_t> constant = graph.constant_of(x);
        return x == y || (first[x] && first[x] == first[y]) ||
               (constant && constant == graph.constant_of(y));
    };
    const std::span<const BlockId> sources = flow.predecessors(graph[a].block);
    return first[a] == first[b] && graph[a].type == graph[b].type &&
           std::all_of(sources.begin(), sources.end(), gives_alike);
}

// Splits the kinds among a block's phis, and tells whether any changed.
bool tell_apart(const Graph& graph, const ControlFlow& flow, BlockId block, Kinds& first) {
    const IdRange<NodeId> phis = graph.phis_of(block);
    std::array<NodeId, max_phis> found;
    for (size_t i = 0; i < phis.size(); ++i) {
        NodeId twin = first[phis[i]];
        while (twin != phis[i] && !are_alike(graph, flow, first, twin, phis[i]))
            twin = NodeId(twin.index() + 1);
        found[i] = twin;
    }
    bool changed = false;
    for (size_t i = 0; i < phis.size(); ++i)
        changed |= std::exchange(first[phis[i]], found[i]) != found[i];
    return changed;
}

}  // namespace

IdVector<NodeId, NodeId> find_phi_twins(const Graph& graph, const ControlFlow& flow) {
    std::vector<BlockId> merges;
    for (const BlockId block : flow.order()) {
        const size_t count = graph.phis_of(block).size();
        if (count > 1 && count <= max_phis) merges.push_back(block);
    }
    if (merges.empty()) return {};
    Kinds first(graph.nodes.size());
    for (const BlockId block : merges) {
        const IdRange<NodeId> phis = graph.phis_of(block);
        for (const NodeId phi : phis) first[phi] = phis[0];
    }
    for (int sweep = 0; sweep < max_twin_sweeps; ++sweep) {
        bool changed = false;
        for (const BlockId block : merges) changed |= tell_apart(graph, flow, block, first);
        if (!changed) return first;
    }
    return {};
}

}  // namespace bc::ir
