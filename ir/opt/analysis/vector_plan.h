// Decides whether a counted loop can do its rounds side by side, and in which lanes.
//
// Integer arithmetic whose upper bits nobody reads, or whose values are small, is done in narrower
// lanes. The narrowest lane sets the number of rounds, and a value with wider lanes takes several
// vectors.
#pragma once

#include <optional>
#include <vector>

#include "ir/graph/target_traits.h"
#include "ir/opt/analysis/aliases.h"
#include "ir/opt/analysis/counted_loop.h"

namespace bc::ir {

// A phi that only gathers a result, in an order that does not matter.
struct Reduction {
    NodeId phi;
    Op op = Op::add;                      // Or `select`, for a minimum or a maximum:
    Condition condition = Condition::eq;  // then the one of two for which this holds is kept.
};

// Two accesses that must be seen not to get in each other's way. The first comes first in a round.
struct Hazard {
    NodeId first;
    NodeId second;
};

struct VectorPlan {
    // For each node of the body: the lane type that it is computed in, or none if it is not needed.
    std::vector<Type> lanes;
    // And whether widening it again extends its sign. That matters if its whole value fits the
    // lane.
    std::vector<bool> has_sign;
    std::vector<Reduction> reductions;
    std::vector<Hazard> hazards;
    unsigned width = 0;  // Rounds at a time.
    bool spares_last_round = false;
};

std::optional<VectorPlan> plan_vectors(const CountedLoop& loop, const Aliases& aliases,
                                       const TargetTraits& target);

// In a lane narrower than its type, no wanted bit of a shift comes from the sign.
inline Op op_in_lane(const Node& node, Type lane) {
    return node.op == Op::ashr && lane != node.type ? Op::lshr : node.op;
}

}  // namespace bc::ir
