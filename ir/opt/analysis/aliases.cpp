#include "ir/opt/analysis/aliases.h"

#include <utility>

namespace bc::ir {
namespace {

Location locate(const Graph& graph, NodeId address, int64_t offset, uint64_t size) {
    const int64_t term = graph.constant_in(address, Op::add).value_or(0);
    const uint64_t sum = static_cast<uint64_t>(offset) + static_cast<uint64_t>(term);
    return {graph.without_offset(address), static_cast<int64_t>(sum), size};
}

// Whether the user lets no copy of the address live on.
bool only_reaches(const Node& user, size_t operand) {
    switch (user.op) {
        case Op::store: return operand == 0;
        case Op::load:
        case Op::copy:
        case Op::zero:
        case Op::compare: return true;
        default: return false;
    }
}

}  // namespace

std::optional<Location> location_read(const Graph& graph, const Node& node) {
    if (node.op == Op::load) return locate(graph, node.left(), node.immediate, size_of(node.type));
    if (node.op != Op::copy) return std::nullopt;
    return locate(graph, node.right(), 0, static_cast<uint64_t>(node.immediate));
}

std::optional<Location> location_written(const Graph& graph, const Node& node) {
    if (node.op == Op::store) {
        return locate(graph, node.left(), node.immediate, size_of(graph.accessed_type(node)));
    }
    if (node.op != Op::copy && node.op != Op::zero) return std::nullopt;
    return locate(graph, node.left(), 0, static_cast<uint64_t>(node.immediate));
}

Origins::Origins(const Graph& graph) : origins_(graph.nodes.size()), escapes_(graph.nodes.size()) {
    for (const NodeId id : graph.nodes.ids()) {
        const Node& node = graph[id];
        if (node.op == Op::slot || node.op == Op::symbol) origins_[id] = id;
        if (!node.block) continue;
        if (node.op == Op::add && !of(node.left()) != !of(node.right())) {
            origins_[id] = of(node.left()) ? of(node.left()) : of(node.right());
        } else {
            const std::span<const NodeId> inputs = graph.inputs(node);
            for (size_t i = 0; i < inputs.size(); ++i) {
                if (of(inputs[i]) && !only_reaches(node, i)) escapes_[of(inputs[i])] = 1;
            }
        }
    }
}

// No pointer of unknown origin leads to it.
bool Aliases::is_hidden(NodeId origin) const {
    const Node& node = graph_[origin];
    return !origins_.escapes(origin) && (node.op == Op::slot || program_[node.symbol()].is_private);
}

bool Aliases::is_read_only(NodeId address) const {
    const NodeId origin = origins_.of(address);
    return origin && graph_[origin].op == Op::symbol &&
           program_[graph_[origin].symbol()].is_read_only;
}

NodeId Aliases::local_slot(NodeId address) const {
    const NodeId origin = origins_.of(address);
    return origin && graph_[origin].op == Op::slot && is_hidden(origin) ? origin : NodeId();
}

bool Aliases::may_share_object(NodeId first, NodeId second) const {
    NodeId a = origins_.of(first);
    NodeId b = origins_.of(second);
    if (!a) std::swap(a, b);
    if (!a || a == b) return true;
    if (!b) return !is_hidden(a);
    // C libraries give one variable several names.
    const auto is_foreign = [&](NodeId origin) {
        return graph_[origin].op == Op::symbol && program_[graph_[origin].symbol()].data == nullptr;
    };
    return is_foreign(a) && is_foreign(b);
}

bool Aliases::may_overlap(const Location& first, const Location& second) const {
    if (first.base != second.base) return may_share_object(first.base, second.base);
    const uint64_t distance =
        static_cast<uint64_t>(second.offset) - static_cast<uint64_t>(first.offset);
    return distance < first.size || -distance < second.size;
}

bool Aliases::may_write(const Node& effect, const Location& location) const {
    if (effect.op == Op::fail_if || is_read_only(location.base)) return false;
    if (const auto written = location_written(graph_, effect))
        return may_overlap(*written, location);
    if (effect.op == Op::call) {
        const Node& callee = graph_[graph_.inputs(effect)[0]];
        if (callee.op == Op::symbol && !program_[callee.symbol()].may_write) return false;
    }
    return !local_slot(location.base);
}

bool Aliases::may_read(const Node& node, const Location& location) const {
    if (const auto read = location_read(graph_, node)) return may_overlap(*read, location);
    if (node.role() != Role::effect || node.op == Op::store || node.op == Op::zero) return false;
    return !local_slot(location.base);
}

bool Aliases::is_always_there(const Location& location) const {
    const Node& base = graph_[location.base];
    uint64_t size = 0;
    if (base.op == Op::slot) size = graph_.slots[base.slot()].size;
    if (base.op == Op::symbol && program_[base.symbol()].data != nullptr) {
        size = program_[base.symbol()].data->size;
    }
    return location.offset >= 0 && static_cast<uint64_t>(location.offset) + location.size <= size;
}

}  // namespace bc::ir
