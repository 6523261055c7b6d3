// A small loop that decides the same question in every round is copied, and the question is asked
// once, to choose between the copies. Each then knows the answer, and is simplified by it.

#include "ir/graph/copier.h"
#include "ir/opt/analysis/induction.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

constexpr size_t max_unswitched_weight = 60;

// Next to a call, a branch that always goes one way costs nothing.
NodeId steady_condition(const Graph& graph, const ControlFlow& flow, LoopId loop) {
    if (!flow.loops()[loop].is_innermost || !flow.preheader_of(loop)) return {};
    NodeId found;
    size_t weight = 0;
    for (const BlockId block : flow.blocks_of(loop)) {
        weight += weight_of(graph, block);
        for (const NodeId id : graph.nodes_of(block)) {
            const Node& node = graph[id];
            if (node.op == Op::call) return {};
            const bool decides = node.op == Op::branch || node.op == Op::select;
            if (decides && !found && graph[node.left()].op == Op::compare &&
                is_outside(graph, flow, loop, node.left())) {
                found = node.left();
            }
        }
    }
    return weight <= max_unswitched_weight ? found : NodeId();
}

// Each copy gets a preheader of its own.
void write_copies(const ControlFlow& flow, LoopId loop, NodeId condition, Copier& copier,
                  Writer& out) {
    const std::vector<NodeId> values = copier.phi_values(flow.preheader_of(loop));
    const std::array sides = {out.make_block(), out.make_block()};
    out.branch(copier.value(condition), sides[0], sides[1]);
    for (const BlockId side : sides) {
        out.start(side);
        out.jump(copier.block(flow.loops()[loop].header), values);
        for (const BlockId block : flow.blocks_of(loop)) copier.copy_block(block);
        for (const BlockId block : flow.blocks_of(loop)) copier.renew(block);
    }
}

}  // namespace

bool unswitch_loops(const PassInput& input, Writer& out) {
    const ControlFlow& flow = input.flow;
    if (input.context.for_size) return false;
    IdVector<LoopId, NodeId> conditions;
    bool has_any = false;
    for (const LoopId loop : flow.loops().ids()) {
        conditions.add(steady_condition(input.graph, flow, loop));
        if (conditions[loop]) has_any = true;
    }
    if (!has_any) return false;

    const auto is_copied = [&](BlockId block) {
        return flow.loop_of(block) && conditions[flow.loop_of(block)];
    };
    Copier copier(input.graph, out);
    copier.begin_function();
    copier.will_repeat(is_copied);
    for (const BlockId block : flow.order()) {
        if (is_copied(block)) continue;
        copier.start(block);
        copier.copy_body(block);
        const bool jumps = input.graph.terminator(block).op == Op::jump;
        if (jumps && is_copied(input.graph.successors(block)[0])) {
            const LoopId loop = flow.loop_of(input.graph.successors(block)[0]);
            write_copies(flow, loop, conditions[loop], copier, out);
        } else {
            copier.copy_terminator(block);
        }
    }
    return true;
}

}  // namespace bc::ir
