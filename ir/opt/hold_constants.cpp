// Selection makes a leaf anew at each use. Where that costs a loop an instruction, a `hold` before
// the loop makes it once instead. Where registers run short, the allocator goes back to making it
// at its use.

#include <map>

#include "ir/graph/copier.h"
#include "ir/opt/passes.h"
#include "ir/schedule/frequency.h"

namespace bc::ir {
namespace {

// The block before the outermost loop around this one that is worth leaving, if any.
BlockId holding_block(const ControlFlow& flow, const Frequencies& frequencies, BlockId block) {
    BlockId best;
    for (LoopId loop = flow.loop_of(block); loop; loop = flow.loops()[loop].parent) {
        const BlockId above = flow.dominator(flow.loops()[loop].header);
        if (frequencies[above] * 2 < frequencies[best ? best : block]) best = above;
    }
    return best;
}

class ConstantHolder {
public:
    explicit ConstantHolder(const PassInput& input)
        : graph_(input.graph),
          flow_(input.flow),
          target_(input.context.target),
          holders_(graph_.blocks.size()),
          held_(graph_.blocks.size()) {}

    bool analyze() {
        const Frequencies frequencies(graph_, flow_);
        bool has_any = false;
        for (const BlockId block : graph_.order) {
            holders_[block] = holding_block(flow_, frequencies, block);
            if (!holders_[block]) continue;
            for (const NodeId id : graph_.nodes_of(block)) {
                for (const NodeId input : graph_.inputs(graph_[id])) {
                    if (!is_held(graph_[id], input)) continue;
                    held_[holders_[block]].try_emplace(input);
                    has_any = true;
                }
            }
        }
        return has_any;
    }

    void rewrite(Writer& out) {
        Copier copier(graph_, out);
        copier.begin_function();
        std::vector<NodeId> inputs;
        for (const BlockId block : flow_.order()) {
            copier.start(block);
            copier.for_each_in_body(block, [&](NodeId id) {
                const Node& node = graph_[id];
                out.set_position(node.position);
                inputs.clear();
                for (const NodeId input : graph_.inputs(node)) {
                    inputs.push_back(is_held(node, input) ? held_[holders_[block]][input]
                                                          : copier.value(input));
                }
                copier.define(id, copier.clone(node, inputs));
            });
            for (auto& [leaf, hold] : held_[block])
                hold = out.append(Op::hold, graph_[leaf].type, copier.value(leaf));
            copier.copy_terminator(block);
        }
    }

private:
    bool is_held(const Node& user, NodeId input) const {
        return holders_[user.block] && user.role() != Role::terminator &&
               graph_[input].role() == Role::leaf && !target_.is_free_operand(graph_, user, input);
    }

    const Graph& graph_;
    const ControlFlow& flow_;
    const TargetTraits& target_;
    IdVector<BlockId, BlockId> holders_;
    IdVector<BlockId, std::map<NodeId, NodeId>> held_;  // By holder: each leaf's `hold`.
};

}  // namespace

bool hold_constants(const PassInput& input, Writer& out) {
    if (input.flow.loops().empty()) return false;
    ConstantHolder holder(input);
    if (!holder.analyze()) return false;
    holder.rewrite(out);
    return true;
}

}  // namespace bc::ir
