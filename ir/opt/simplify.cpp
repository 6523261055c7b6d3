// Walks down the dominator tree, and makes each node anew through the `Algebra`, which is told
// what the branches above have said. A block is written only if an edge to it has been, so one walk
// folds a branch, drops its dead side, and finds that the phis beyond have only one value left.

#include <algorithm>
#include <bit>

#include "ir/graph/copier.h"
#include "ir/opt/algebra/algebra.h"
#include "ir/opt/analysis/induction.h"
#include "ir/opt/analysis/loop_constants.h"
#include "ir/opt/analysis/phi_twins.h"
#include "ir/opt/passes.h"
#include "ir/opt/rules_memory.h"

namespace bc::ir {
namespace {

// Whether the call is like those that C declares for memcpy and memset, whatever BL declared.
bool has_shape_of_memory_call(const Graph& graph, const Node& call) {
    const auto is_word = [](const Part& part) {
        return part.kind == PartKind::scalar && part.type == Type::i64;
    };
    const std::span<const Part> arguments = graph.arguments(graph.calls[call.call()]);
    const std::span<const Part> results = graph.results(graph.calls[call.call()]);
    return arguments.size() == 3 && is_word(arguments[0]) &&
           arguments[1].kind == PartKind::scalar && is_word(arguments[2]) &&
           std::all_of(results.begin(), results.end(), is_word);
}

class Simplifier {
public:
    Simplifier(const PassInput& input, bool is_thorough, Writer& out)
        : graph_(input.graph),
          flow_(input.flow),
          program_(input.context.program),
          out_(out),
          liveness_(input.graph, input.flow),
          copier_(input.graph, out, &liveness_),
          algebra_(out, input.context.is_late && !input.context.for_size),
          arrivals_(input.graph.blocks.size()) {
        algebra_.reserve(graph_.nodes.size());
        if (!is_thorough) return;
        loop_constants_.emplace(graph_, flow_);
        twins_ = find_phi_twins(graph_, flow_);
    }

    void run() {
        copier_.begin_function();
        arrivals_[graph_.entry()].count = 1;
        std::vector<BlockId> scopes;
        for (const BlockId block : flow_.tree_order()) {
            if (arrivals_[block].count == 0) continue;
            for (; !scopes.empty() && !flow_.dominates(scopes.back(), block); scopes.pop_back()) {
                algebra_.close_scope();
            }
            scopes.push_back(block);
            algebra_.open_scope();
            enter(block);
            copier_.for_each_in_body(block, [&](NodeId id) { simplify(id); });
            if (out_.is_reachable()) leave(block);
        }
        finish_jump();
    }

private:
    // What the edges that have been written say about a block.
    struct Arrivals {
        uint32_t count = 0;
        NodeId chooser;  // Of the branch or the switch that is the only way here.
        Range chosen;
        size_t first_phi = 0;  // In `phis_`.
    };
    // And about a phi.
    struct Merged {
        NodeId only_value;
        Range range;
    };

    Merged& merged(NodeId phi) {
        const Node& node = graph_[phi];
        return phis_[arrivals_[node.block].first_phi + static_cast<size_t>(node.immediate)];
    }

    NodeId value(NodeId old) {
        const Node& node = graph_[old];
        if ((node.op == Op::constant || node.op == Op::symbol) && !copier_.is_defined(old)) {
            copier_.define(old, algebra_.make({node.op, node.type, {}, {}, node.immediate}));
        }
        return algebra_.refined(copier_.value(old));
    }

    bool has_back_edge(BlockId block) const {
        return flow_.place_of(flow_.predecessors(block).back()) >= flow_.place_of(block) ||
               flow_.is_header(block);
    }

    // A jump is held back, in case its target can simply continue the block.
    void enter(BlockId block) {
        if (block == graph_.entry()) return;
        if (held_target_ == block && arrivals_[block].count == 1 && !has_back_edge(block)) {
            held_target_ = {};
            return copier_.enter(block, held_values_);
        }
        finish_jump();
        copier_.start(block);
        if (flow_.is_header(block)) {
            describe_loop_phis(block);
        } else if (!has_back_edge(block)) {
            describe_phis(block);
        }
        for (const NodeId phi : graph_.phis_of(block)) {
            const NodeId twin = twins_.empty() ? NodeId() : twins_[phi];
            if (twin && liveness_[phi] && liveness_[twin]) copier_.define(phi, copier_.value(twin));
        }
        const Arrivals& arrivals = arrivals_[block];
        if (!arrivals.chooser) return;
        if (graph_.terminator(flow_.dominator(block)).op == Op::branch) {
            algebra_.assume(arrivals.chooser, arrivals.chosen.min != 0);
        } else {
            algebra_.narrow(arrivals.chooser, arrivals.chosen);
        }
    }

    void describe_phis(BlockId block) {
        for (const NodeId phi : graph_.phis_of(block)) {
            if (!liveness_[phi]) continue;
            if (merged(phi).only_value) {
                copier_.define(phi, merged(phi).only_value);
            } else if (is_integer(graph_[phi].type)) {
                algebra_.narrow(copier_.value(phi), merged(phi).range);
            }
        }
    }

    bool is_steady(NodeId phi) const {
        const BlockId latch = flow_.latch_of(flow_.loop_of(graph_[phi].block));
        return (latch && graph_.phi_input(latch, phi) == phi) ||
               (loop_constants_ && loop_constants_->is_steady(phi));
    }

    void describe_loop_phis(BlockId header) {
        for (const NodeId phi : graph_.phis_of(header)) {
            if (liveness_[phi] && merged(phi).only_value && is_steady(phi)) {
                copier_.define(phi, merged(phi).only_value);
            }
        }
        const LoopId loop = flow_.loop_of(header);
        const std::optional<Counter> counter = find_counter(graph_, flow_, loop);
        if (!counter) return;
        const Range limit = is_outside(graph_, flow_, loop, counter->limit)
                                ? algebra_.range(value(counter->limit))
                                : Range::of(graph_[counter->limit].type);
        algebra_.narrow(
            copier_.value(counter->phi),
            counter_range(*counter, graph_[counter->phi].type, merged(counter->phi).range, limit));
    }

    void simplify(NodeId id) {
        const Node& node = graph_[id];
        if (!out_.is_reachable()) return;
        out_.set_position(node.position);
        if (node.op == Op::result) return simplify_result(id);
        if (node.role() == Role::pinned) return copier_.copy(id);
        inputs_.clear();
        for (const NodeId input : graph_.inputs(node)) inputs_.push_back(value(input));
        if (node.role() == Role::pure || is_division(node.op)) {
            Expression expression = {node.op, node.type, node.condition, {}, node.immediate};
            std::copy(inputs_.begin(), inputs_.end(), expression.in.begin());
            if (node.op == Op::select && !is_vector(node.type))
                expression.in[0] = truth(inputs_[0]);
            copier_.define(id, algebra_.make(expression));
        } else if (node.op == Op::load) {
            copier_.define(
                id, make_load(algebra_, out_, program_, node.type, inputs_[0], node.immediate));
        } else {
            simplify_effect(id);
        }
    }

    void simplify_effect(NodeId id) {
        const Node& node = graph_[id];
        switch (node.op) {
            case Op::store:
                return make_store(algebra_, out_, inputs_[0], inputs_[1], node.immediate);
            case Op::copy:
                return make_copy(algebra_, out_, program_, inputs_[0], inputs_[1], node.immediate);
            case Op::fail_if:
                inputs_[0] = truth(inputs_[0]);
                if (algebra_.constant_of(inputs_[0]) == 0) return;
                copier_.clone(node, inputs_);
                return algebra_.assume(inputs_[0], false);
            case Op::call: return simplify_call(id);
            default: copier_.define(id, copier_.clone(node, inputs_));
        }
    }

    // A call that is expanded is defined as its result, which is its first argument.
    void simplify_call(NodeId id) {
        const Node& call = graph_[id];
        const Node target = algebra_[inputs_[0]];
        const SymbolFacts callee =
            target.op == Op::symbol ? program_[target.symbol()] : SymbolFacts();
        const std::span<const NodeId> arguments = std::span(inputs_).subspan(1);
        if (has_shape_of_memory_call(graph_, call) &&
            expand_memory_call(algebra_, out_, program_, callee.c_function, arguments)) {
            return copier_.define(id, arguments[0]);
        }
        copier_.define(id, copier_.clone(call, inputs_));
        if (!callee.may_return) out_.trap();
    }

    void simplify_result(NodeId id) {
        const NodeId call = copier_.value(graph_[id].left());
        if (algebra_.op_of(call) == Op::call) return copier_.copy(id);
        copier_.define(id, call);
    }

    NodeId truth(NodeId condition) { return algebra_.compare(Condition::ne, condition, 0); }

    void leave(BlockId block) {
        const Node& node = graph_.terminator(block);
        out_.set_position(node.position);
        switch (node.op) {
            case Op::jump: return hold_jump(block, graph_.successors(block)[0]);
            case Op::branch: return branch(block, truth(value(node.left())));
            case Op::switch_on: return switch_on(block, value(node.left()));
            case Op::ret:
                inputs_.clear();
                for (const NodeId input : graph_.inputs(node)) inputs_.push_back(value(input));
                return out_.return_parts(inputs_);
            default: return out_.trap();
        }
    }

    void branch(BlockId block, NodeId condition) {
        const std::span<const BlockId> sides = graph_.successors(block);
        if (const auto known = algebra_.constant_of(condition)) {
            return hold_jump(block, sides[*known != 0 ? 0 : 1]);
        }
        const bool is_swapped = algebra_.constant_in(condition, Op::bit_xor) == 1;
        if (is_swapped) condition = algebra_[condition].left();
        choose(block, condition, is_swapped);
        note_choice(sides[0], condition, Range::exactly(Type::i8, is_swapped ? 0 : 1));
        note_choice(sides[1], condition, Range::exactly(Type::i8, is_swapped ? 1 : 0));
    }

    void switch_on(BlockId block, NodeId chooser) {
        const std::span<const BlockId> targets = graph_.successors(block);
        const std::span<const SwitchRange> ranges = graph_.ranges(graph_.terminator(block));
        if (const auto known = algebra_.constant_of(chooser)) {
            const auto range = std::partition_point(ranges.begin(), ranges.end(),
                                                    [&](auto& r) { return r.high < *known; });
            const bool is_found = range != ranges.end() && range->low <= *known;
            return hold_jump(block, targets[is_found ? range->successor : 0]);
        }
        choose(block, chooser, false);
        for (const SwitchRange& range : ranges) {
            note_choice(targets[range.successor], chooser,
                        Range::between(algebra_.type_of(chooser), range.low, range.high));
        }
    }

    void choose(BlockId block, NodeId chooser, bool is_swapped) {
        for (const BlockId target : graph_.successors(block)) ++arrivals_[target].count;
        copier_.copy_choice(block, chooser, is_swapped,
                            [&](BlockId, BlockId to) { out_.jump(copier_.block(to)); });
    }

    void note_choice(BlockId target, NodeId chooser, const Range& chosen) {
        if (graph_[target].predecessor_count != 1) return;
        Arrivals& arrivals = arrivals_[target];
        arrivals.chosen = arrivals.chooser ? arrivals.chosen.joined_with(chosen) : chosen;
        arrivals.chooser = chooser;
    }

    // A value is passed as itself even where it is known, since that may leave the phi only one.
    void hold_jump(BlockId from, BlockId to) {
        const bool is_first = arrivals_[to].count++ == 0;
        if (is_first) {
            arrivals_[to].first_phi = phis_.size();
            phis_.resize(phis_.size() + graph_.phis_of(to).size());
        }
        held_target_ = to;
        held_values_.clear();
        for (const NodeId phi : graph_.phis_of(to)) {
            if (!liveness_[phi]) continue;
            const NodeId old = graph_.phi_input(from, phi);
            const NodeId given = graph_[old].role() == Role::leaf ? value(old) : copier_.value(old);
            held_values_.push_back(given);
            Merged& known = merged(phi);
            known.only_value = is_first || known.only_value == given ? given : NodeId();
            if (!is_integer(graph_[phi].type)) continue;
            const Range range = algebra_.range(given);
            known.range = is_first ? range : known.range.joined_with(range);
        }
    }

    void finish_jump() {
        if (held_target_) out_.jump(copier_.block(std::exchange(held_target_, {})), held_values_);
    }

    const Graph& graph_;
    const ControlFlow& flow_;
    const ProgramFacts& program_;
    Writer& out_;
    Liveness liveness_;
    std::optional<LoopConstants> loop_constants_;
    IdVector<NodeId, NodeId> twins_;
    Copier copier_;
    Algebra algebra_;
    IdVector<BlockId, Arrivals> arrivals_;
    std::vector<Merged> phis_;
    BlockId held_target_;
    std::vector<NodeId> held_values_;
    std::vector<NodeId> inputs_;
};

}  // namespace

bool simplify(const PassInput& input, Writer& out) {
    Simplifier(input, false, out).run();
    return true;
}

bool simplify_thoroughly(const PassInput& input, Writer& out) {
    Simplifier(input, true, out).run();
    return true;
}

}  // namespace bc::ir
