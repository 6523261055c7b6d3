#include "ir/graph/copier.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

// A new block that gathers some of the edges to a header.
void write_funnel(const Graph& graph, BlockId header, BlockId funnel, Copier& copier, Writer& out) {
    out.start(funnel);
    std::vector<NodeId> values;
    for (const NodeId phi : graph.phis_of(header)) values.push_back(out.phi(graph[phi].type));
    out.jump(copier.block(header), values);
}

}  // namespace

bool normalize_loops(const PassInput& input, Writer& out) {
    const Graph& graph = input.graph;
    const ControlFlow& flow = input.flow;
    bool is_normal = true;
    for (const LoopId loop : flow.loops().ids()) {
        is_normal = is_normal && flow.preheader_of(loop) && flow.latch_of(loop);
    }
    if (is_normal) return false;

    Copier copier(graph, out);
    copier.begin_function();
    IdVector<LoopId, BlockId> preheaders;
    IdVector<LoopId, BlockId> latches;
    for (const LoopId loop : flow.loops().ids()) {
        preheaders.add(flow.preheader_of(loop) ? BlockId() : out.make_block());
        latches.add(flow.latch_of(loop) ? BlockId() : out.make_block());
    }
    const auto leave = [&](BlockId from, BlockId to) {
        if (!flow.is_header(to)) return copier.jump(from, to);
        const LoopId loop = flow.loop_of(to);
        const BlockId funnel = flow.contains(loop, from) ? latches[loop] : preheaders[loop];
        out.jump(funnel ? funnel : copier.block(to), copier.phi_values(from));
    };
    for (const BlockId block : flow.order()) {
        if (flow.is_header(block) && preheaders[flow.loop_of(block)]) {
            write_funnel(graph, block, preheaders[flow.loop_of(block)], copier, out);
        }
        copier.start(block);
        copier.copy_body(block);
        copier.copy_terminator(block, leave);
    }
    for (const LoopId loop : flow.loops().ids()) {
        if (latches[loop])
            write_funnel(graph, flow.loops()[loop].header, latches[loop], copier, out);
    }
    return true;
}

}  // namespace bc::ir
