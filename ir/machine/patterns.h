// Shapes of nodes that more than one back end has an instruction for.
#pragma once

#include <bit>
#include <optional>

#include "ir/machine/selection.h"

namespace bc::ir::machine {

struct ScaledValue {
    NodeId value;
    uint8_t shift = 0;
};

// A shift to the left or a multiplication by a power of two, or else the node itself.
inline ScaledValue match_scaled(const Graph& graph, NodeId id, unsigned max_shift = 63) {
    const Node& node = graph[id];
    if ((node.op != Op::shl && node.op != Op::mul) || graph[node.right()].op != Op::constant)
        return {id, 0};
    const auto amount = static_cast<uint64_t>(graph[node.right()].immediate);
    if (node.op == Op::mul && !std::has_single_bit(amount)) return {id, 0};
    const uint64_t shift =
        node.op == Op::mul ? static_cast<uint64_t>(std::countr_zero(amount)) : amount;
    if (shift > max_shift || shift >= bits_of(node.type)) return {id, 0};
    return {node.left(), static_cast<uint8_t>(shift)};
}

// Whether the node's instructions leave the rest of its register clear. Every back end sees to that
// for loads, compares and arithmetic in 32 bits.
inline bool is_zero_extended(const Node& node) {
    const bool is_arithmetic =
        node.op == Op::zero_extend || (node.op >= Op::add && node.op <= Op::bit_not);
    return node.op == Op::load || node.op == Op::compare ||
           (node.type == Type::i32 && is_arithmetic);
}

// For a select of the form `a condition b ? a : b`, where the condition is an ordering.
std::optional<Condition> match_extreme(const Graph& graph, const Node& select);

// Selects a sum that is the address of a part of a variable, if it is one.
bool select_field_address(Selection& selection, NodeId id);

// Whether a target's vectors can be expected to have the operation, for at least some lanes.
bool is_lanewise(Op op);

}  // namespace bc::ir::machine
