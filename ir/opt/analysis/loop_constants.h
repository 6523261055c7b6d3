// Finds the phis of loop headers that only ever hold their first value.
//
// That cannot be seen on the way down through a loop. So this assumes that nothing is reached and
// nothing changes, and withdraws that where the code shows otherwise: Wegman and Zadeck's
// conditional constant propagation.
#pragma once

#include "ir/graph/control_flow.h"

namespace bc::ir {

class LoopConstants {
public:
    LoopConstants(const Graph& graph, const ControlFlow& flow);

    // For a phi of a loop's header: whether each round gives it the value that it had.
    bool is_steady(NodeId phi) const { return !values_.empty() && values_[phi].same_as != phi; }

private:
    // A constant, or whatever another node is, or itself if nothing is known.
    struct Value {
        bool is_reached = false;
        NodeId same_as;
        int64_t bits = 0;

        bool is_constant() const { return is_reached && !same_as; }
        friend bool operator==(const Value&, const Value&) = default;
    };

    Value value_of(NodeId id) const;
    Value evaluate(NodeId id) const;
    Value merge(NodeId phi) const;
    bool sweep();

    const Graph& graph_;
    const ControlFlow& flow_;
    IdVector<NodeId, Value> values_;
    IdVector<BlockId, uint8_t> is_reached_;
};

}  // namespace bc::ir
