// Peels every round off a loop whose count is known. The tests then fold, and the loop that is left
// behind the copies is never reached.

#include <algorithm>

#include "ir/graph/copier.h"
#include "ir/opt/algebra/fold.h"
#include "ir/opt/analysis/induction.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

constexpr size_t max_flattening_rounds = 16;
constexpr size_t max_flat_weight = 256;

// A debugger puts a line's breakpoint on one copy only, and a loop that calls gains little.
bool is_kept_for_debugger(const PassInput& input, LoopId loop) {
    const FunctionVariables* shown = input.context.variables;
    if (shown == nullptr || shown->variables.empty()) return false;
    return std::ranges::any_of(input.flow.blocks_of(loop), [&](BlockId block) {
        for (const NodeId id : input.graph.nodes_of(block)) {
            if (input.graph[id].op == Op::call) return true;
        }
        return false;
    });
}

// Gives 0 for a loop that is to stay.
size_t rounds_of(const Graph& graph, const ControlFlow& flow, LoopId loop) {
    const std::optional<Counter> counter = find_counter(graph, flow, loop);
    if (!counter || !flow.loops()[loop].is_innermost) return 0;
    std::optional<int64_t> value =
        graph.constant_of(graph.phi_input(flow.preheader_of(loop), counter->phi));
    const std::optional<int64_t> limit = graph.constant_of(counter->limit);
    if (!value || !limit) return 0;

    size_t weight = 0;
    for (const BlockId block : flow.blocks_of(loop)) weight += weight_of(graph, block);
    const Type type = graph[counter->phi].type;
    const Type compared = graph[counter->limit].type;
    for (size_t rounds = 1; rounds <= max_flattening_rounds && rounds * weight <= max_flat_weight;
         ++rounds) {
        const int64_t next = *fold(Op::add, type, type, *value, counter->step);
        int64_t tested = counter->tests_next ? next : *value;
        if (counter->extension) tested = *fold(*counter->extension, compared, type, tested, 0);
        if (!holds(counter->condition, compared, tested, *limit)) return rounds;
        value = next;
    }
    return 0;
}

void peel_round(std::span<const BlockId> blocks, Copier& copier) {
    for (const BlockId block : blocks) {
        const bool is_reached = copier.start(block);
        copier.renew(block);
        if (!is_reached) continue;
        copier.copy_body(block);
        copier.copy_terminator(block);
    }
}

}  // namespace

bool flatten_loops(const PassInput& input, Writer& out) {
    const ControlFlow& flow = input.flow;
    if (input.context.for_size) return false;
    IdVector<LoopId, size_t> rounds;
    bool has_any = false;
    for (const LoopId loop : flow.loops().ids()) {
        const size_t count = rounds_of(input.graph, flow, loop);
        rounds.add(count != 0 && is_kept_for_debugger(input, loop) ? 0 : count);
        has_any |= rounds[loop] != 0;
    }
    if (!has_any) return false;

    Copier copier(input.graph, out);
    copier.begin_function();
    copier.will_repeat(
        [&](BlockId block) { return flow.loop_of(block) && rounds[flow.loop_of(block)] != 0; });
    for (const BlockId block : flow.order()) {
        const LoopId loop = flow.loop_of(block);
        for (size_t i = 0; flow.is_header(block) && i < rounds[loop]; ++i) {
            peel_round(flow.blocks_of(loop), copier);
        }
        copier.copy_block(block);
    }
    return true;
}

}  // namespace bc::ir
