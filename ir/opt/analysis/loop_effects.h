// What a loop does to memory, and so which loads may be made before it.
#pragma once

#include <optional>
#include <vector>

#include "ir/graph/control_flow.h"
#include "ir/opt/analysis/aliases.h"

namespace bc::ir {

class LoopEffects {
public:
    LoopEffects(const Graph& graph, const ControlFlow& flow, const Aliases& aliases)
        : graph_(graph), flow_(flow), aliases_(aliases), summaries_(flow.loops().size()) {}

    bool may_write(LoopId loop, const Location& location);
    // Whether a node in the block is sure to run once the loop is entered.
    bool is_sure_to_run(LoopId loop, BlockId block, NodeId id);

private:
    struct Summary {
        std::vector<NodeId> effects;
        BlockId last_certain;  // The common dominator of the exits and the back edges.
        NodeId first_stopper;  // A call or a check, which may not come back.
    };

    const Summary& summary_of(LoopId loop);

    const Graph& graph_;
    const ControlFlow& flow_;
    const Aliases& aliases_;
    IdVector<LoopId, std::optional<Summary>> summaries_;
};

}  // namespace bc::ir
