#include "ir/opt/analysis/induction.h"

#include <algorithm>

namespace bc::ir {
namespace {

using Wide = __int128_t;

// Fills in what the tested value says.
bool match_counter(const Graph& graph, const ControlFlow& flow, LoopId loop, NodeId tested,
                   Counter& counter) {
    counter.extension.reset();
    // Where the sum is known not to wrap, the rules move it outside the extension.
    std::optional<int64_t> term = graph.constant_in(tested, Op::add);
    tested = graph.without_offset(tested);
    if (is_extension(graph[tested].op)) {
        counter.extension = graph[tested].op;
        tested = graph[tested].left();
        if (!term) {
            term = graph.constant_in(tested, Op::add);
            tested = graph.without_offset(tested);
        }
    }
    if (graph[tested].op != Op::phi || graph[tested].block != flow.loops()[loop].header)
        return false;
    counter.phi = tested;
    counter.step = step_of(graph, flow, loop, tested).value_or(0);
    counter.tests_next = term.has_value();
    return counter.step != 0 && fits_signed(counter.step, max_step_bits) &&
           term.value_or(counter.step) == counter.step;
}

std::optional<Counter> counter_tested_in(const Graph& graph, const ControlFlow& flow, LoopId loop,
                                         BlockId block) {
    const Node& branch = graph.terminator(block);
    if (branch.op != Op::branch || flow.loop_of(block) != loop) return std::nullopt;
    const Node& test = graph[branch.left()];
    const std::span<const BlockId> sides = graph.successors(block);
    const bool stays_if_true = flow.contains(loop, sides[0]);
    if (test.op != Op::compare || is_float(test.condition) ||
        stays_if_true == flow.contains(loop, sides[1])) {
        return std::nullopt;
    }
    Counter counter{.test = block, .exit = sides[stays_if_true ? 1 : 0]};
    const Condition condition = stays_if_true ? test.condition : opposite(test.condition);
    for (const size_t side : {0U, 1U}) {
        counter.condition = side == 0 ? condition : mirrored(condition);
        counter.limit = test.in[1 - side];
        if (match_counter(graph, flow, loop, test.in[side], counter)) return counter;
    }
    return std::nullopt;
}

// The furthest value that passes the test.
Wide furthest_passing(const Counter& counter, const Range& limit) {
    const int margin = counter.is_inclusive() ? 0 : 1;
    return counter.step > 0 ? Wide{limit.max} - margin : Wide{limit.min} + margin;
}

Wide further(const Counter& counter, const Range& start, Wide value) {
    return counter.step > 0 ? std::max<Wide>(start.max, value) : std::min<Wide>(start.min, value);
}

}  // namespace

std::optional<int64_t> step_of(const Graph& graph, const ControlFlow& flow, LoopId loop,
                               NodeId phi) {
    if (!flow.latch_of(loop) || !is_integer(graph[phi].type)) return std::nullopt;
    const Node& next = graph[graph.phi_input(flow.latch_of(loop), phi)];
    if (next.op != Op::add || next.left() != phi) return std::nullopt;
    return graph.constant_of(next.right());
}

std::optional<Counter> find_counter(const Graph& graph, const ControlFlow& flow, LoopId loop) {
    const BlockId latch = flow.latch_of(loop);
    if (!latch || !flow.preheader_of(loop)) return std::nullopt;
    if (const auto counter = counter_tested_in(graph, flow, loop, flow.dominator(latch)))
        return counter;
    return counter_tested_in(graph, flow, loop, flow.loops()[loop].header);
}

bool never_wraps(const Counter& counter, Type type, const Range& start, const Range& limit) {
    using enum Condition;
    const Condition condition = counter.condition;
    const bool is_rising = counter.step > 0;
    const bool needs_naturals = counter.extension == Op::zero_extend || !is_signed(condition);
    const bool is_bounded = is_rising ? is_less(condition) : condition == sgt || condition == sge;
    if (!is_bounded || (needs_naturals && !(is_rising && start.is_natural())) ||
        (!is_signed(condition) && !limit.is_natural())) {
        return false;
    }
    const Wide passing = furthest_passing(counter, limit);
    const Wide reached =
        (counter.tests_next ? further(counter, start, passing) : passing) + counter.step;
    return reached <= largest_of(type) && reached >= smallest_of(type);
}

Range counter_range(const Counter& counter, Type type, const Range& start, const Range& limit) {
    if (!never_wraps(counter, type, start, limit)) return Range::of(type);
    const Wide passing = furthest_passing(counter, limit);
    const Wide last =
        further(counter, start, counter.tests_next ? passing : passing + counter.step);
    return counter.step > 0 ? Range::between(type, start.min, last)
                            : Range::between(type, last, start.max);
}

}  // namespace bc::ir
