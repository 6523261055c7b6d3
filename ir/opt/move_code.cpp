#include "ir/opt/analysis/loop_effects.h"
#include "ir/opt/passes.h"
#include "ir/schedule/code_motion.h"

namespace bc::ir {

bool move_code(const PassInput& input, Writer& out) {
    const Graph& graph = input.graph;
    if (input.flow.loops().empty()) {
        schedule(graph, input.flow, [](NodeId, BlockId, LoopId) { return false; }, out);
        return true;
    }
    const Aliases aliases(graph, input.context.program);
    LoopEffects effects(graph, input.flow, aliases);
    const auto may_leave = [&](NodeId id, BlockId block, LoopId loop) {
        const std::optional<Location> location = location_read(graph, graph[id]);
        // A division that may trap must not overtake what the loop does before it.
        if (!location) return !graph.is_needed_for_effect(graph[id]);
        return (aliases.is_always_there(*location) || effects.is_sure_to_run(loop, block, id)) &&
               !effects.may_write(loop, *location);
    };
    schedule(graph, input.flow, may_leave, out);
    return true;
}

}  // namespace bc::ir
