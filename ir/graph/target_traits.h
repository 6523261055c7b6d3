// What the optimizer may ask about the target.
#pragma once

#include "ir/graph/graph.h"

namespace bc::ir {

class TargetTraits {
public:
    virtual ~TargetTraits() = default;

    // In bytes: 16, 32, or 0 for no vectors.
    virtual unsigned vector_size() const = 0;
    // Roughly how many instructions an operation with a vector result of this type takes, or 0 if
    // the back end cannot select it. For a compare, the type is that of the operands. Every target
    // has the vector forms of constant, phi, load, store, select, the bitwise operations, bitcast,
    // splat, lane_numbers, first_lane and lanes_down, and shifts are by a constant or a splat.
    virtual unsigned vector_cost(Op op, Type type) const = 0;
    // Whether making the leaf anew for this user is as good as keeping it in a register.
    virtual bool is_free_operand(const Graph& graph, const Node& user, NodeId leaf) const = 0;
};

}  // namespace bc::ir
