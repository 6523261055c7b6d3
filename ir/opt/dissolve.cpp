#include "ir/opt/dissolve.h"

#include <algorithm>

#include "ir/graph/copier.h"

namespace bc::ir {

bool dissolve_blocks(const Graph& graph, const ControlFlow& flow, const BlockSet& blocks,
                     Writer& out) {
    if (std::find(blocks.begin(), blocks.end(), 1) == blocks.end()) return false;
    Copier copier(graph, out);
    copier.begin_function();
    copier.will_repeat([&](BlockId block) { return blocks[block] != 0; });
    for (BlockId block : flow.order()) {
        if (blocks[block] != 0 || !copier.start(block)) continue;
        copier.copy_body(block);
        while (graph.terminator(block).op == Op::jump && blocks[graph.successors(block)[0]] != 0) {
            const std::vector<NodeId> values = copier.phi_values(block);
            block = graph.successors(block)[0];
            copier.enter(block, values);
            copier.copy_body(block);
        }
        copier.copy_terminator(block);
    }
    return true;
}

}  // namespace bc::ir
