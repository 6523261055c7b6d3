#include "ir/schedule/frequency.h"

#include <algorithm>

namespace bc::ir {
namespace {

constexpr float cold_odds = 1.0F / 1024;
// A long row of early exits must not make the rest of the function look unimportant.
constexpr float least_share = 1.0F / 32;
// Two values are more often different than equal.
constexpr float equal_odds = 0.6F;
constexpr float max_frequency = 1e12F;

}  // namespace

Frequencies::Frequencies(const Graph& graph, const ControlFlow& flow)
    : blocks_(graph.blocks.size()) {
    find_cold_blocks(graph, flow);
    blocks_[graph.entry()].frequency = 1;
    for (const BlockId block : flow.order()) {
        LoopId around = flow.loop_of(block);
        if (flow.is_header(block)) around = flow.loops()[around].parent;
        const float most = around ? (*this)[flow.loops()[around].header] : 1;
        float& frequency = blocks_[block].frequency;
        frequency =
            std::clamp(frequency, most * least_share * (is_cold(block) ? cold_odds : 1), most);
        if (flow.is_header(block)) frequency = std::min(frequency * loop_rounds, max_frequency);

        float total = 0;
        for (const BlockId next : graph.successors(block)) total += odds(graph, flow, block, next);
        for (const BlockId next : graph.successors(block)) {
            if (flow.place_of(next) <= flow.place_of(block)) continue;
            blocks_[next].frequency += frequency * odds(graph, flow, block, next) / total;
        }
    }
}

// Cold is what leads only to traps. A function that never returns may still be busy in a loop.
void Frequencies::find_cold_blocks(const Graph& graph, const ControlFlow& flow) {
    const auto are_cold = [&](std::span<const BlockId> blocks) {
        return std::all_of(blocks.begin(), blocks.end(), [&](BlockId b) { return is_cold(b); });
    };
    for (size_t i = flow.order().size(); i-- > 1;) {
        const BlockId block = flow.order()[i];
        blocks_[block].is_cold = graph.terminator(block).op != Op::ret && !flow.loop_of(block) &&
                                 are_cold(graph.successors(block));
    }
}

float Frequencies::odds(const Graph& graph, const ControlFlow& flow, BlockId from,
                        BlockId to) const {
    if (is_cold(to)) return cold_odds;
    const LoopId loop = flow.loop_of(from);
    if (loop && !flow.contains(loop, to)) return 1 / (loop_rounds - 1);
    const Node& terminator = graph.terminator(from);
    if (terminator.op != Op::branch || graph[terminator.left()].op != Op::compare) return 1;
    const Condition condition = graph[terminator.left()].condition;
    const bool is_taken = to == graph.successors(from)[0];
    return condition == (is_taken ? Condition::eq : Condition::ne) ? equal_odds : 1;
}

}  // namespace bc::ir
