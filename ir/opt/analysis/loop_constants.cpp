#include "ir/opt/analysis/loop_constants.h"

#include "ir/opt/algebra/fold.h"

namespace bc::ir {
namespace {

// Most functions settle in three or four. The rest are given up on.
constexpr int max_sweeps = 10;

}  // namespace

LoopConstants::LoopConstants(const Graph& graph, const ControlFlow& flow)
    : graph_(graph), flow_(flow) {
    if (flow.loops().empty()) return;
    values_.resize(graph.nodes.size());
    is_reached_.resize(graph.blocks.size());
    is_reached_[graph.entry()] = 1;
    for (int count = 0; count < max_sweeps; ++count) {
        if (!sweep()) return;
    }
    values_.clear();
}

// Tells whether anything changed.
bool LoopConstants::sweep() {
    bool changed = false;
    for (const BlockId block : flow_.order()) {
        if (is_reached_[block] == 0) continue;
        for (const NodeId id : graph_.nodes_of(block)) {
            const Value value = graph_[id].op == Op::phi ? merge(id) : evaluate(id);
            changed |= std::exchange(values_[id], value) != value;
        }
        const Node& terminator = graph_.terminator(block);
        std::span<const BlockId> taken = graph_.successors(block);
        if (terminator.op == Op::branch && value_of(terminator.left()).is_constant()) {
            taken = taken.subspan(value_of(terminator.left()).bits != 0 ? 0 : 1, 1);
        }
        for (const BlockId next : taken) is_reached_[next] = 1;
    }
    return changed;
}

LoopConstants::Value LoopConstants::value_of(NodeId id) const {
    return graph_[id].role() == Role::leaf ? evaluate(id) : values_[id];
}

LoopConstants::Value LoopConstants::evaluate(NodeId id) const {
    const Node& node = graph_[id];
    const Value unknown = {true, id, 0};
    if (is_vector(node.type)) return unknown;
    if (node.op == Op::constant) return {true, {}, node.immediate};
    if (node.role() != Role::pure || !node.left()) return unknown;
    const Value left = value_of(node.left());
    if (!left.is_constant()) return unknown;
    if (node.op == Op::select) return value_of(node.in[left.bits != 0 ? 1 : 2]);
    const Value right = node.right() ? value_of(node.right()) : left;
    if (!right.is_constant()) return unknown;
    const Type type = graph_[node.left()].type;
    if (node.op == Op::compare) {
        return {true, {}, holds(node.condition, type, left.bits, right.bits) ? 1 : 0};
    }
    const std::optional<int64_t> bits = fold(node.op, node.type, type, left.bits, right.bits);
    return bits ? Value{true, {}, *bits} : unknown;
}

LoopConstants::Value LoopConstants::merge(NodeId phi) const {
    Value merged;
    for (const BlockId from : flow_.predecessors(graph_[phi].block)) {
        if (is_reached_[from] == 0) continue;
        const Value given = value_of(graph_.phi_input(from, phi));
        if (!given.is_reached || given.same_as == phi) continue;
        if (merged.is_reached && merged != given) return {true, phi, 0};
        merged = given;
    }
    return merged;
}

}  // namespace bc::ir
