#include "ir/opt/analysis/loop_effects.h"

#include <algorithm>

namespace bc::ir {
namespace {

// A loop with more is taken to write everything.
constexpr size_t max_effects = 128;

}  // namespace

const LoopEffects::Summary& LoopEffects::summary_of(LoopId loop) {
    if (summaries_[loop]) return *summaries_[loop];
    Summary& summary = summaries_[loop].emplace();
    const BlockId header = flow_.loops()[loop].header;
    for (const BlockId block : flow_.blocks_of(loop)) {
        for (const NodeId id : graph_.nodes_of(block)) {
            const Node& node = graph_[id];
            if (node.role() == Role::effect) summary.effects.push_back(id);
            const bool may_stop = node.op == Op::call || node.op == Op::fail_if;
            if (may_stop && !summary.first_stopper) summary.first_stopper = id;
        }
        for (const BlockId next : graph_.successors(block)) {
            if (next != header && flow_.contains(loop, next)) continue;
            summary.last_certain =
                summary.last_certain ? flow_.common_dominator(summary.last_certain, block) : block;
        }
    }
    return summary;
}

bool LoopEffects::may_write(LoopId loop, const Location& location) {
    const std::vector<NodeId>& effects = summary_of(loop).effects;
    return effects.size() > max_effects ||
           std::any_of(effects.begin(), effects.end(),
                       [&](NodeId effect) { return aliases_.may_write(graph_[effect], location); });
}

bool LoopEffects::is_sure_to_run(LoopId loop, BlockId block, NodeId id) {
    const Summary& summary = summary_of(loop);
    if (!flow_.dominates(block, summary.last_certain)) return false;
    if (!summary.first_stopper) return true;
    const BlockId stopping = graph_[summary.first_stopper].block;
    if (stopping != block) return flow_.place_of(block) < flow_.place_of(stopping);
    return graph_[id].block == block && id < summary.first_stopper;
}

}  // namespace bc::ir
