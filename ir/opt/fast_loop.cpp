#include "ir/opt/fast_loop.h"

#include <cstdlib>
#include <numeric>

namespace bc::ir {
namespace {

// Times any stride, this is far from wrapping.
constexpr int64_t max_rounds = int64_t{1} << 36;

// The values that an integer stands for, once it is extended in the given way.
Range domain_of(Type type, Op extension) {
    return extension == Op::sign_extend ? Range::of(type)
                                        : Range::with_bits(Type::i64, all_bits(type));
}

}  // namespace

FastLoop::FastLoop(const CountedLoop& loop, unsigned width, bool spares_last_round, Copier& copier,
                   Writer& out)
    : loop_(loop),
      graph_(loop.graph()),
      width_(width),
      spares_last_round_(spares_last_round),
      copier_(copier),
      out_(out),
      initial_values_(copier.phi_values(loop.preheader())),
      first_values_(loop.nodes().size()),
      slow_(out.make_block()),
      fast_(out.make_block()) {
    round_count_ = count_rounds();
    const NodeId available = binary(Op::sub, round_count_, word(spares_last_round ? 1 : 0));
    require(out_.compare(Condition::uge, available, word(width)));
    fast_rounds_ = binary(Op::bit_and, available, word(-int64_t{width}));
}

void FastLoop::require(NodeId condition) {
    const BlockId holds = out_.make_block();
    const BlockId fails = out_.make_block();
    out_.branch(condition, holds, fails);
    out_.start(fails);
    out_.jump(slow_, initial_values_);
    out_.start(holds);
}

NodeId FastLoop::widened(NodeId value, Op extension) {
    return out_.type_of(value) == Type::i64 ? value : out_.append(extension, Type::i64, value);
}

// The count is exact if the counter starts short of the limit, and can step past it without
// wrapping.
NodeId FastLoop::count_rounds() {
    using enum Condition;
    const Counter& counter = loop_.counter();
    const Type type = graph_[counter.phi].type;
    const Op natural = is_unsigned(counter.condition) ? Op::zero_extend : Op::sign_extend;
    const NodeId start = widened(first_value(counter.phi), counter.extension.value_or(natural));
    const NodeId limit = widened(first_value(counter.limit), natural);

    // 64-bit unsigned numbers are taken only as far as they are signed ones.
    Range domain = domain_of(type, counter.extension.value_or(natural));
    if (is_unsigned(counter.condition)) {
        domain.min = 0;
        require(out_.compare(sge, binary(Op::bit_or, start, limit), word(0)));
    }
    const bool is_rising = counter.step > 0;
    const int64_t overshoot = std::abs(counter.step) - (counter.is_inclusive() ? 0 : 1);
    const NodeId low = is_rising ? start : limit;
    const NodeId high = is_rising ? limit : start;
    require(out_.compare(slt, low, high));
    require(is_rising ? out_.compare(sle, limit, word(domain.max - overshoot))
                      : out_.compare(sge, limit, word(domain.min + overshoot)));
    const NodeId distance = binary(Op::sub, high, low);
    if (type == Type::i64) require(out_.compare(ult, distance, word(max_rounds)));
    return binary(Op::udiv, binary(Op::add, distance, word(overshoot)),
                  word(std::abs(counter.step)));
}

NodeId FastLoop::first_value(NodeId old) {
    if (!loop_.contains(old)) return copier_.value(old);
    const Node& node = graph_[old];
    if (node.op == Op::phi) return initial_values_[static_cast<size_t>(node.immediate)];
    NodeId& known = first_values_[loop_.index_of(old)];
    if (known) return known;
    std::vector<NodeId> inputs;
    for (const NodeId input : graph_.inputs(node)) inputs.push_back(first_value(input));
    if (is_extension(node.op) && loop_.stride_of(old) != 0) require_no_wrap(node);
    return known = copier_.clone(node, inputs);
}

void FastLoop::require_no_wrap(const Node& extension) {
    const int64_t stride = *loop_.stride_of(extension.left());
    const Range domain = domain_of(graph_[extension.left()].type, extension.op);
    const NodeId steps = binary(Op::sub, round_count_, word(1));
    const NodeId last = binary(Op::add, widened(first_value(extension.left()), extension.op),
                               binary(Op::mul, steps, word(stride)));
    require(stride > 0 ? out_.compare(Condition::sle, last, word(domain.max))
                       : out_.compare(Condition::sge, last, word(domain.min)));
}

void FastLoop::prepare_address(NodeId old) {
    first_value(old);
    unit_ = std::gcd(unit_, *loop_.stride_of(old));
}

std::vector<NodeId> FastLoop::open(std::span<const NodeId> initial_values) {
    unit_ = std::max<int64_t>(unit_, 1);
    std::vector<NodeId> values(initial_values.begin(), initial_values.end());
    values.push_back(word(0));
    out_.jump(fast_, values);
    out_.start(fast_);
    out_.attributes(fast_).is_finished_loop = true;
    for (NodeId& value : values) value = out_.phi(out_.type_of(value));
    counter_ = values.back();
    values.pop_back();
    return values;
}

NodeId FastLoop::address(NodeId old) {
    const NodeId distance = binary(Op::mul, counter_, word(*loop_.stride_of(old) / unit_));
    return binary(Op::add, first_value(old), distance);
}

void FastLoop::close(std::span<const NodeId> next_values) {
    std::vector<NodeId> values(next_values.begin(), next_values.end());
    values.push_back(binary(Op::add, counter_, word(unit_ * width_)));
    const BlockId again = out_.make_block();
    const BlockId done = out_.make_block();
    const NodeId end = binary(Op::mul, fast_rounds_, word(unit_));
    out_.branch(out_.compare(Condition::ne, values.back(), end), again, done);
    out_.start(again);
    out_.jump(fast_, values);
    out_.start(done);
}

void FastLoop::finish(FunctionRef<NodeId(NodeId phi)> value_of) {
    std::vector<NodeId> values;
    for (const NodeId phi : loop_.phis()) {
        const std::optional<int64_t> step = loop_.stride_of(phi);
        if (!step) {
            values.push_back(value_of(phi));
            continue;
        }
        NodeId gain = binary(Op::mul, fast_rounds_, word(*step));
        if (graph_[phi].type != Type::i64) gain = out_.append(Op::truncate, graph_[phi].type, gain);
        values.push_back(binary(Op::add, first_value(phi), gain));
    }
    if (!spares_last_round_) leave_if_done(values);
    out_.jump(slow_, values);

    out_.start(slow_);
    for (NodeId& value : values) value = out_.phi(out_.type_of(value));
    out_.jump(copier_.block(loop_.body()), values);
}

// The code after the loop then takes what would have gone round from the fast loop's results.
void FastLoop::leave_if_done(std::span<const NodeId> phi_values) {
    for (const NodeId phi : loop_.phis()) {
        const NodeId next = loop_.next_of(phi);
        const bool is_computed = loop_.contains(next) && graph_[next].op != Op::phi;
        if (is_computed)
            copier_.define(next, phi_values[static_cast<size_t>(graph_[phi].immediate)]);
    }
    copier_.settle();
    const BlockId rest = out_.make_block();
    out_.branch(out_.compare(Condition::ne, fast_rounds_, round_count_), rest,
                copier_.block(loop_.counter().exit));
    out_.start(rest);
}

void copy_with_fast_loops(const Graph& graph, const ControlFlow& flow,
                          std::span<const CountedLoop> loops,
                          FunctionRef<void(size_t, Copier&)> write, Writer& out) {
    IdVector<BlockId, std::optional<size_t>> indices(graph.blocks.size());
    for (size_t i = 0; i < loops.size(); ++i) indices[loops[i].body()] = i;
    Copier copier(graph, out);
    copier.begin_function();
    copier.will_repeat([&](BlockId block) { return indices[block].has_value(); });
    for (const BlockId block : flow.order()) {
        copier.start(block);
        if (indices[block]) out.attributes(out.current_block()).is_finished_loop = true;
        copier.copy_body(block);
        copier.copy_terminator(block, [&](BlockId from, BlockId to) {
            if (!indices[to] || from != loops[*indices[to]].preheader())
                return copier.jump(from, to);
            write(*indices[to], copier);
        });
    }
}

}  // namespace bc::ir
