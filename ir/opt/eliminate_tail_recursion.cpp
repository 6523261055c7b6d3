// A call to the function itself that is followed only by returning its result becomes a jump to the
// top. So does one whose result is first added to something, or multiplied by it: an accumulator
// gathers those terms, and the other returns apply it.

#include <algorithm>

#include "ir/graph/copier.h"
#include "ir/opt/analysis/aliases.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

constexpr int max_term_depth = 3;

class TailCalls {
public:
    TailCalls(const PassInput& input, Writer& out)
        : input_(input), graph_(input.graph), out_(out), copier_(input.graph, out) {}

    bool run() {
        calls_.resize(graph_.blocks.size());
        bool has_any = false;
        for (const BlockId block : graph_.order) {
            calls_[block] = find_call(block);
            has_any = has_any || calls_[block];
        }
        if (!has_any || !can_reuse_frame()) return false;
        open_loop();
        for (const BlockId block : input_.flow.order()) {
            if (block == graph_.entry() || copier_.start(block)) rewrite(block);
        }
        return true;
    }

private:
    bool can_reuse_frame() const {
        const Origins origins(graph_);
        for (const NodeId id : graph_.nodes.ids()) {
            if (graph_[id].op == Op::slot && origins.escapes(id)) return false;
        }
        const std::span<const Part> parts = graph_.arguments(graph_.layout);
        return std::none_of(parts.begin(), parts.end(),
                            [](const Part& part) { return part.kind == PartKind::stack_copy; });
    }

    // What the block returns, itself or through a merge that does nothing else.
    std::optional<std::vector<NodeId>> returned_by(BlockId block) const {
        const BlockId last =
            graph_.terminator(block).op == Op::jump ? graph_.successors(block)[0] : block;
        const Node& ret = graph_.terminator(last);
        if (ret.op != Op::ret || (last != block && weight_of(graph_, last) != 1))
            return std::nullopt;
        std::vector<NodeId> values;
        for (const NodeId id : graph_.inputs(ret)) {
            const bool is_merged =
                last != block && graph_[id].block == last && graph_[id].role() != Role::leaf;
            if (is_merged && graph_[id].op != Op::phi) return std::nullopt;
            values.push_back(is_merged ? graph_.phi_input(block, id) : id);
        }
        return values;
    }

    bool is_result(NodeId id, NodeId call) const {
        return graph_[id].op == Op::result && graph_[id].left() == call;
    }

    // Whether the call's result is one term of the value, and used nowhere else.
    bool is_term(NodeId id, NodeId call, Op op, int depth = 0) const {
        const Node& node = graph_[id];
        if (node.use_count != 1 || depth > max_term_depth) return false;
        return is_result(id, call) ||
               (node.op == op && (is_term(node.left(), call, op, depth + 1) ||
                                  is_term(node.right(), call, op, depth + 1)));
    }

    NodeId find_call(BlockId block) {
        const NodeId id = graph_.terminator(block).state;
        const Node& call = graph_[id];
        if (call.op != Op::call) return {};
        const Node& callee = graph_[graph_.inputs(call)[0]];
        if (callee.op != Op::symbol || callee.symbol() != input_.context.function ||
            !call_fits(graph_, call, graph_)) {
            return {};
        }
        for (uint32_t after = id.index(); after < graph_[block].terminator.index(); ++after) {
            if (graph_[NodeId(after)].role() == Role::read) return {};
        }
        const std::optional<std::vector<NodeId>> values = returned_by(block);
        if (!values) return {};
        bool is_plain = true;
        for (size_t i = 0; i < values->size(); ++i) {
            const NodeId value = (*values)[i];
            is_plain &= is_result(value, id) && graph_[value].immediate == static_cast<int64_t>(i);
        }
        if (is_plain) return id;
        const Op op = graph_[values->front()].op;
        if (values->size() != 1 || !is_commutative(op) || operation_.value_or(op) != op ||
            !is_term(values->front(), id, op)) {
            return {};
        }
        operation_ = op;
        return id;
    }

    Type result_type() const { return graph_.results(graph_.layout)[0].type; }
    NodeId identity() {
        return out_.constant(result_type(), static_cast<uint64_t>(identity_of(*operation_)));
    }

    void open_loop() {
        copier_.begin_function();
        std::vector<NodeId> values;
        for (const Part& part : graph_.arguments(graph_.layout)) {
            const auto index = static_cast<int64_t>(values.size());
            values.push_back(out_.append_immediate(Op::parameter, part.type, index));
        }
        if (operation_) values.push_back(identity());
        top_ = out_.make_block();
        out_.jump(top_, values);
        out_.start(top_);
        for (const NodeId value : values) phis_.push_back(out_.phi(out_.type_of(value)));
    }

    void rewrite(BlockId block) {
        const NodeId call = calls_[block];
        copier_.for_each_in_body(block, [&](NodeId id) {
            if (graph_[id].op == Op::parameter) {
                copier_.define(id, phis_[static_cast<size_t>(graph_[id].immediate)]);
            } else if (call && is_result(id, call)) {
                copier_.define(id, operation_ ? identity() : out_.constant(graph_[id].type, 0));
            } else if (id != call) {
                copier_.copy(id);
            }
        });
        const auto accumulated = [&] {
            const NodeId term = copier_.value(returned_by(block)->front());
            return out_.append(*operation_, result_type(), phis_.back(), term);
        };
        std::vector<NodeId> values;
        if (call) {
            for (const NodeId argument :
                 graph_.inputs(graph_[call]).subspan(1, graph_.layout.argument_count)) {
                values.push_back(copier_.value(argument));
            }
            if (operation_) values.push_back(accumulated());
            out_.jump(top_, values);
        } else if (operation_ && graph_.terminator(block).op == Op::ret) {
            values.push_back(accumulated());
            out_.return_parts(values);
        } else {
            copier_.copy_terminator(block);
        }
    }

    const PassInput& input_;
    const Graph& graph_;
    Writer& out_;
    Copier copier_;
    IdVector<BlockId, NodeId> calls_;
    std::optional<Op> operation_;
    BlockId top_;
    std::vector<NodeId> phis_;  // The parameters, then the accumulator.
};

}  // namespace

bool eliminate_tail_recursion(const PassInput& input, Writer& out) {
    return TailCalls(input, out).run();
}

}  // namespace bc::ir
