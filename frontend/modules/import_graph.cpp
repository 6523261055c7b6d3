#include "frontend/modules/import_graph.h"

#include <utility>

namespace bc::frontend {

size_t ImportGraph::node_of(const Scope& scope) {
    const auto [entry, is_new] = index_.try_emplace(&scope, nodes_.size());
    if (is_new) nodes_.emplace_back().scope = &scope;
    return entry->second;
}

void ImportGraph::add(Scope& importer, const Scope& imported, uint32_t offset) {
    const size_t target = node_of(imported);
    Node& node = nodes_[node_of(importer)];
    node.importer = &importer;
    node.offset = offset;
    node.imports.push_back(target);
    is_flat_ = false;
}

void ImportGraph::flatten(Arena& arena) {
    if (std::exchange(is_flat_, true)) return;
    std::vector<size_t> last_reached_from(nodes_.size(), nodes_.size());
    std::vector<size_t> reached;
    for (size_t start = 0; start < nodes_.size(); ++start) {
        reached = {start};
        last_reached_from[start] = start;
        for (size_t next = 0; next < reached.size(); ++next) {
            for (const size_t import : nodes_[reached[next]].imports) {
                if (std::exchange(last_reached_from[import], start) != start)
                    reached.push_back(import);
            }
        }
        Node& node = nodes_[start];
        if (std::exchange(node.neighbour_count, reached.size() - 1) == reached.size() - 1) continue;
        node.importer->neighbours = nullptr;
        for (; reached.size() > 1; reached.pop_back()) {
            node.importer->add_neighbour(*nodes_[reached.back()].scope, node.offset, arena);
        }
    }
}

}  // namespace bc::frontend
