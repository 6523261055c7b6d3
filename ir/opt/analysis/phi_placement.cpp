#include "ir/opt/analysis/phi_placement.h"

namespace bc::ir {
namespace {

constexpr size_t max_liveness_steps = 64;

}  // namespace

PhiPlacement::PhiPlacement(const Graph& graph, const ControlFlow& flow)
    : flow_(flow), frontiers_(graph.blocks.size()), marks_(graph.blocks.size()) {
    for (const BlockId merge : flow.order()) {
        for (BlockId block : flow.predecessors(merge)) {
            for (; block != flow.dominator(merge); block = flow.dominator(block)) {
                if (!frontiers_[block].empty() && frontiers_[block].back() == merge) break;
                frontiers_[block].push_back(merge);
            }
        }
    }
}

// All accesses lie below one block. Phis outside its part of the dominator tree are needed only if
// a value comes round a loop to it.
std::vector<BlockId> PhiPlacement::blocks_for(const VariableUses& uses) {
    std::vector<BlockId> blocks;
    if (uses.reads.empty() || uses.writes.empty()) return blocks;
    ++variable_;
    BlockId top = uses.reads.front();
    for (const BlockId block : uses.reads) top = flow_.common_dominator(top, block);
    for (const BlockId block : uses.writes) {
        top = flow_.common_dominator(top, block);
        marks_[block].written = variable_;
    }
    const bool is_confined = !flow_.loop_of(top) || !may_be_live_at(top, uses);

    for (std::vector<BlockId> pending = uses.writes; !pending.empty();) {
        const BlockId block = pending.back();
        pending.pop_back();
        for (const BlockId merge : frontiers_[block]) {
            if (is_confined && (merge == top || !flow_.dominates(top, merge))) continue;
            if (std::exchange(marks_[merge].has_phi, variable_) == variable_) continue;
            blocks.push_back(merge);
            pending.push_back(merge);
        }
    }
    return blocks;
}

bool PhiPlacement::may_be_live_at(BlockId top, const VariableUses& uses) {
    for (const BlockId block : uses.reads) marks_[block].live = variable_;
    if (marks_[top].written == variable_) return marks_[top].live == variable_;
    std::vector<BlockId> pending = uses.reads;
    for (size_t steps = 0; !pending.empty(); ++steps) {
        const BlockId block = pending.back();
        pending.pop_back();
        if (block == top || steps == max_liveness_steps) return true;
        for (const BlockId source : flow_.predecessors(block)) {
            if (marks_[source].written == variable_) continue;
            if (std::exchange(marks_[source].live, variable_) != variable_)
                pending.push_back(source);
        }
    }
    return false;
}

}  // namespace bc::ir
