#include "ir/schedule/code_motion.h"

#include "ir/graph/copier.h"
#include "ir/schedule/frequency.h"

namespace bc::ir {
namespace {

// So few nodes may as well run once more on the way out of a loop.
constexpr size_t max_lifted_weight = 3;

class Scheduler {
public:
    Scheduler(const Graph& graph, const ControlFlow& flow)
        : graph_(graph),
          flow_(flow),
          liveness_(graph, flow),
          frequencies_(graph, flow),
          places_(graph.nodes.size()),
          firsts_(graph.blocks.size()) {}

    // A node's inputs have smaller ids than it has, so two sweeps do what would be a recursion.
    void place(MayLeaveLoop may_leave) {
        for (const NodeId id : graph_.nodes.ids()) {
            if (is_placed(id)) places_[id].earliest = earliest_block(id, may_leave);
        }
        for (const BlockId block : flow_.order()) note_phi_inputs(block);
        for (size_t index = graph_.nodes.size(); index-- > 0;) {
            const NodeId id(index);
            if (!is_placed(id)) continue;
            const Node& node = graph_[id];
            Place& place = places_[id];
            place.chosen = node.role() == Role::pure ? best_block(place) : place.earliest;
            if (node.op != Op::phi && node.role() != Role::terminator)
                place.next = std::exchange(firsts_[place.chosen], id);
            if (node.op == Op::jump) continue;
            for (const NodeId input : graph_.inputs(node)) note_use(input, place.chosen);
        }
    }

    void write(Writer& out) {
        Copier copier(graph_, out, &liveness_);
        copier.begin_function();
        for (const BlockId block : flow_.order()) {
            copier.start(block);
            write_body(block, copier);
            copier.copy_terminator(block);
        }
    }

private:
    struct Place {
        BlockId earliest;
        BlockId latest;  // The common dominator of the uses.
        BlockId chosen;
        NodeId next;  // In the chosen block.
        bool is_waiting = false;
    };

    // A phi's next value waits until it is needed. If the phi is dead by then, the two can share a
    // register.
    void write_body(BlockId block, Copier& copier) {
        const auto catch_up = [&](NodeId id) {
            if (std::exchange(places_[id].is_waiting, false)) copier.copy(id);
        };
        waiting_.clear();
        for (NodeId id = firsts_[block]; id; id = places_[id].next) {
            const Node& node = graph_[id];
            if (graph_.constant_in(id, Op::add) && graph_[node.left()].op == Op::phi) {
                places_[id].is_waiting = true;
                waiting_.push_back(id);
                continue;
            }
            if (!waiting_.empty()) {
                for (const NodeId input : graph_.inputs(node)) catch_up(input);
            }
            // A breakpoint on its line must not stop ahead of the loop that it has left.
            const bool is_hoisted = !flow_.dominates(node.block, block);
            copier.copy(id, is_hoisted ? SourcePosition() : node.position);
        }
        for (const NodeId id : waiting_) catch_up(id);
    }

    bool is_placed(NodeId id) const { return liveness_[id] && graph_[id].role() != Role::leaf; }

    BlockId earliest_block(NodeId id, MayLeaveLoop may_leave) const {
        const Node& node = graph_[id];
        if (node.role() != Role::pure && node.role() != Role::read) return node.block;
        BlockId after_inputs = graph_.entry();
        for (const NodeId input : graph_.inputs(node)) {
            const BlockId block = places_[input].earliest;
            if (block && flow_.dominates(after_inputs, block)) after_inputs = block;
        }
        if (node.role() == Role::pure) return after_inputs;

        BlockId block = node.block;
        for (LoopId loop = flow_.loop_of(block); loop; loop = flow_.loop_of(block)) {
            const BlockId preheader = flow_.preheader_of(loop);
            if (!preheader || !flow_.dominates(after_inputs, preheader) ||
                frequencies_[preheader] > frequencies_[block] || !may_leave(id, block, loop)) {
                break;
            }
            block = preheader;
        }
        return block;
    }

    // Code on a back edge of its own would cost every round a jump.
    // So a phi's input counts as used above such an edge, wherever it can be made there.
    void note_phi_inputs(BlockId block) {
        for (const BlockId from : flow_.predecessors(block)) {
            const bool is_bare_latch = flow_.dominates(block, from) &&
                                       flow_.predecessors(from).size() == 1 && from != block;
            const bool only_steps = is_bare_latch && weight_of(graph_, from) <= max_lifted_weight &&
                                    graph_.terminator(from).state == graph_[from].region;
            for (const NodeId phi : graph_.phis_of(block)) {
                if (!liveness_[phi]) continue;
                const NodeId input = graph_.phi_input(from, phi);
                const bool can_be_above =
                    graph_[input].block != from || (only_steps && places_[input].earliest != from);
                note_use(input, is_bare_latch && can_be_above ? flow_.dominator(from) : from);
            }
        }
    }

    void note_use(NodeId id, BlockId block) {
        if (graph_[id].role() != Role::pure) return;
        BlockId& latest = places_[id].latest;
        latest = latest ? flow_.common_dominator(latest, block) : block;
    }

    // Only the way out of a loop can be cheaper than staying late.
    BlockId best_block(const Place& place) const {
        BlockId best = place.latest;
        for (BlockId block = best; flow_.loop_of(block);) {
            block = flow_.dominator(flow_.loops()[flow_.loop_of(block)].header);
            if (!flow_.dominates(place.earliest, block)) break;
            if (frequencies_[block] < frequencies_[best]) best = block;
        }
        return best;
    }

    const Graph& graph_;
    const ControlFlow& flow_;
    Liveness liveness_;
    Frequencies frequencies_;
    IdVector<NodeId, Place> places_;
    IdVector<BlockId, NodeId> firsts_;
    std::vector<NodeId> waiting_;
};

}  // namespace

void schedule(const Graph& graph, const ControlFlow& flow, MayLeaveLoop may_leave, Writer& out) {
    Scheduler scheduler(graph, flow);
    scheduler.place(may_leave);
    scheduler.write(out);
}

}  // namespace bc::ir
