// Keeping a variable's slot up to date costs a store for each assignment. Beside a call that hardly
// counts, but in a loop without one it could be most of the work, and would bar vectors.

#include <algorithm>

#include "ir/graph/copier.h"
#include "ir/opt/analysis/aliases.h"
#include "ir/opt/passes.h"
#include "ir/schedule/frequency.h"

namespace bc::ir {
namespace {

// Calls on the way to a failure do not count.
IdVector<LoopId, uint8_t> find_calling_loops(const PassInput& input) {
    const Frequencies frequencies(input.graph, input.flow);
    IdVector<LoopId, uint8_t> has_call(input.flow.loops().size());
    for (const Node& node : input.graph.nodes) {
        if (node.op != Op::call || !node.block || frequencies.is_cold(node.block)) continue;
        if (const LoopId loop = input.flow.loop_of(node.block)) has_call[loop] = 1;
    }
    for (const LoopId loop : input.flow.loops().ids()) {
        if (const LoopId parent = input.flow.loops()[loop].parent)
            has_call[parent] |= has_call[loop];
    }
    return has_call;
}

std::vector<NodeId> find_busy_slots(const PassInput& input) {
    const Graph& graph = input.graph;
    const IdVector<LoopId, uint8_t> has_call = find_calling_loops(input);
    const Origins origins(graph);
    std::vector<NodeId> busy;
    for (const Node& node : graph.nodes) {
        const std::optional<Location> written = location_written(graph, node);
        const LoopId loop = written && node.block ? input.flow.loop_of(node.block) : LoopId();
        if (!loop || has_call[loop] != 0) continue;
        const NodeId origin = origins.of(written->base);
        if (origin && graph[origin].op == Op::slot && graph.slots[graph[origin].slot()].is_mirror)
            busy.push_back(origin);
    }
    return busy;
}

}  // namespace

bool unmirror_slots(const PassInput& input, Writer& out) {
    const Graph& graph = input.graph;
    if (input.flow.loops().empty() || std::ranges::none_of(graph.slots, &Slot::is_mirror))
        return false;
    const std::vector<NodeId> busy = find_busy_slots(input);
    if (busy.empty()) return false;

    Copier copier(graph, out);
    copier.begin_function();
    for (const BlockId block : input.flow.order()) copier.copy_block(block);
    for (const NodeId id : busy) {
        if (copier.is_defined(id))
            out.attributes(out.graph()[copier.value(id)].slot()).is_mirror = false;
    }
    return true;
}

}  // namespace bc::ir
