// A narrow counter that cannot wrap counts in 64 bits instead, so that using it as an index takes
// no extension. The rules then cancel each extension against the truncation.

#include "ir/graph/copier.h"
#include "ir/opt/analysis/induction.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

std::optional<Counter> widenable_counter(const Graph& graph, const ControlFlow& flow, LoopId loop) {
    const std::optional<Counter> counter = find_counter(graph, flow, loop);
    if (!counter || counter->extension || counter->tests_next ||
        graph[counter->phi].type != Type::i32 || !is_signed(counter->condition) ||
        !is_outside(graph, flow, loop, counter->limit)) {
        return std::nullopt;
    }
    const std::optional<int64_t> limit = graph.constant_of(counter->limit);
    const bool is_safe =
        never_wraps(*counter, Type::i32, Range::of(Type::i32),
                    limit ? Range::exactly(Type::i32, *limit) : Range::of(Type::i32));
    return is_safe ? counter : std::nullopt;
}

// The phis that are extended, perhaps after a constant is added.
IdVector<NodeId, uint8_t> find_extended(const Graph& graph) {
    IdVector<NodeId, uint8_t> is_extended(graph.nodes.size());
    for (const Node& node : graph.nodes) {
        if (is_extension(node.op) && node.type == Type::i64)
            is_extended[graph.without_offset(node.left())] = 1;
    }
    return is_extended;
}

class Widener {
public:
    Widener(const PassInput& input, Writer& out)
        : graph_(input.graph),
          flow_(input.flow),
          out_(out),
          copier_(input.graph, out),
          loops_(flow_.loops().size()) {}

    bool run() {
        const IdVector<NodeId, uint8_t> is_extended = find_extended(graph_);
        bool has_any = false;
        for (const LoopId loop : loops_.ids()) {
            const std::optional<Counter> counter = widenable_counter(graph_, flow_, loop);
            if (!counter || is_extended[counter->phi] == 0) continue;
            loops_[loop].counter = counter;
            has_any = true;
        }
        if (!has_any) return false;
        copier_.begin_function();
        for (const BlockId block : flow_.order()) rewrite(block);
        return true;
    }

private:
    struct Widened {
        std::optional<Counter> counter;
        NodeId phi;
        NodeId limit;
    };

    Widened* headed_by(BlockId block) {
        const bool has_counter = flow_.is_header(block) && loops_[flow_.loop_of(block)].counter;
        return has_counter ? &loops_[flow_.loop_of(block)] : nullptr;
    }
    NodeId extended(NodeId old) {
        return out_.append(Op::sign_extend, Type::i64, copier_.value(old));
    }
    NodeId stepped(const Widened& loop) {
        const NodeId step = out_.constant(Type::i64, static_cast<uint64_t>(loop.counter->step));
        return out_.append(Op::add, Type::i64, loop.phi, step);
    }

    void rewrite(BlockId block) {
        copier_.start(block);
        if (Widened* loop = headed_by(block)) {
            loop->phi = out_.phi(Type::i64);
            copier_.define(loop->counter->phi, out_.append(Op::truncate, Type::i32, loop->phi));
        }
        const LoopId id = flow_.loop_of(block);
        const Widened* loop = id && loops_[id].counter ? &loops_[id] : nullptr;
        copier_.copy_body(block);
        const auto leave = [&](BlockId from, BlockId to) { jump(from, to); };
        if (loop == nullptr || loop->counter->test != block)
            return copier_.copy_terminator(block, leave);
        const NodeId goes_on = out_.compare(loop->counter->condition, loop->phi, loop->limit);
        copier_.copy_choice(block, goes_on, graph_.successors(block)[0] == loop->counter->exit,
                            leave);
    }

    void jump(BlockId from, BlockId to) {
        std::vector<NodeId> values = copier_.phi_values(from);
        Widened* loop = headed_by(to);
        if (loop != nullptr && loop->phi) {
            values.push_back(stepped(*loop));
        } else if (loop != nullptr) {
            loop->limit = extended(loop->counter->limit);
            values.push_back(extended(graph_.phi_input(from, loop->counter->phi)));
        }
        out_.jump(copier_.block(to), values);
    }

    const Graph& graph_;
    const ControlFlow& flow_;
    Writer& out_;
    Copier copier_;
    IdVector<LoopId, Widened> loops_;
};

}  // namespace

bool widen_counters(const PassInput& input, Writer& out) {
    return Widener(input, out).run();
}

}  // namespace bc::ir
