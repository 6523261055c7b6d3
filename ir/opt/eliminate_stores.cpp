// A store is dead if its own block overwrites it before anything may read it, or if it goes to a
// slot that is never read. A debugger may read its slots at any time.

#include <algorithm>

#include "ir/graph/copier.h"
#include "ir/opt/analysis/aliases.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

constexpr size_t max_followed = 16;

bool covers(const Location& outer, const Location& inner) {
    const uint64_t start =
        static_cast<uint64_t>(inner.offset) - static_cast<uint64_t>(outer.offset);
    return outer.base == inner.base && start < outer.size && inner.size <= outer.size - start;
}

bool is_shown(const Graph& graph, const Aliases& aliases, const Location& location) {
    const NodeId origin = aliases.origin_of(location.base);
    return origin && graph[origin].op == Op::slot && graph.slots[graph[origin].slot()].home_of;
}

void find_overwritten(const Graph& graph, const Aliases& aliases, BlockId block,
                      std::vector<NodeId>& dead) {
    std::vector<Location> overwritten;
    const IdRange<NodeId> nodes = graph.nodes_of(block);
    for (size_t i = nodes.size(); i-- > 0;) {
        const Node& node = graph[nodes[i]];
        const std::optional<Location> written = location_written(graph, node);
        if (written && !is_shown(graph, aliases, *written)) {
            const auto hides = [&](const Location& later) { return covers(later, *written); };
            if (std::any_of(overwritten.begin(), overwritten.end(), hides)) {
                dead.push_back(nodes[i]);
                continue;
            }
            if (overwritten.size() == max_followed) overwritten.erase(overwritten.begin());
            overwritten.push_back(*written);
        }
        if (node.role() < Role::read) continue;
        std::erase_if(overwritten,
                      [&](const Location& later) { return aliases.may_read(node, later); });
    }
}

void find_unread(const Graph& graph, const Aliases& aliases, std::vector<NodeId>& dead) {
    IdVector<SlotId, uint8_t> is_read(graph.slots.size());
    const auto slot_of = [&](const std::optional<Location>& location) {
        const NodeId slot = location ? aliases.local_slot(location->base) : NodeId();
        return slot ? graph[slot].slot() : SlotId();
    };
    for (const Node& node : graph.nodes) {
        if (const SlotId slot = slot_of(location_read(graph, node))) is_read[slot] = 1;
    }
    for (const NodeId id : graph.nodes.ids()) {
        const SlotId slot = slot_of(location_written(graph, graph[id]));
        if (slot && is_read[slot] == 0 && !graph.slots[slot].home_of) dead.push_back(id);
    }
}

}  // namespace

bool eliminate_stores(const PassInput& input, Writer& out) {
    const Graph& graph = input.graph;
    const Aliases aliases(graph, input.context.program);
    std::vector<NodeId> dead;
    for (const BlockId block : graph.order) find_overwritten(graph, aliases, block, dead);
    find_unread(graph, aliases, dead);
    if (dead.empty()) return false;

    std::sort(dead.begin(), dead.end());
    Copier copier(graph, out);
    copier.begin_function();
    for (const BlockId block : input.flow.order()) {
        copier.start(block);
        copier.for_each_in_body(block, [&](NodeId id) {
            if (!std::binary_search(dead.begin(), dead.end(), id)) copier.copy(id);
        });
        copier.copy_terminator(block);
    }
    return true;
}

}  // namespace bc::ir
