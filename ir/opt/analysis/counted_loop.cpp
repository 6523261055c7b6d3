#include "ir/opt/analysis/counted_loop.h"

#include <algorithm>

#include "ir/graph/copier.h"

namespace bc::ir {
namespace {

constexpr size_t max_body_nodes = 400;
constexpr int64_t max_short_limit = 8;
bool heads_for_limit(const Counter& counter) {
    using enum Condition;
    const Condition condition = counter.condition;
    if (counter.extension == Op::sign_extend && is_unsigned(condition)) return false;
    if (condition == ne) return std::abs(counter.step) == 1;
    return is_less(counter.step > 0 ? condition : mirrored(condition));
}

bool is_bare(const Graph& graph, BlockId latch) {
    for (const NodeId id : graph.nodes_of(latch)) {
        const Op op = graph[id].op;
        if (op != Op::region && op != Op::jump && graph[id].role() != Role::leaf) return false;
    }
    return true;
}

// Whether the limit is plainly too small for a fast loop to pay for its checks.
bool is_short(const Graph& graph, const Counter& counter, NodeId start) {
    const Node* limit = &graph[counter.limit];
    if (is_extension(limit->op)) limit = &graph[limit->left()];
    if (limit->op == Op::bit_and || limit->op == Op::urem || limit->op == Op::srem)
        limit = &graph[limit->right()];
    return limit->op == Op::constant && counter.step > 0 &&
           graph.constant_of(start).value_or(-1) >= 0 && limit->immediate >= 0 &&
           limit->immediate <= max_short_limit;
}

}  // namespace

std::optional<CountedLoop> CountedLoop::find(const Graph& graph, const ControlFlow& flow,
                                             LoopId loop, bool steady_loads) {
    // The second block is the back edge.
    const BlockId body = flow.loops()[loop].header;
    if (flow.loops()[loop].block_count != 2 || graph[body].is_finished_loop ||
        graph.nodes_of(body).size() > max_body_nodes) {
        return std::nullopt;
    }
    const std::optional<Counter> counter = find_counter(graph, flow, loop);
    if (!counter || !counter->tests_next || !heads_for_limit(*counter)) return std::nullopt;
    if (is_short(graph, *counter, graph.phi_input(flow.preheader_of(loop), counter->phi)))
        return std::nullopt;
    if (!is_bare(graph, flow.latch_of(loop))) return std::nullopt;

    CountedLoop found;
    found.graph_ = &graph;
    found.counter_ = *counter;
    found.preheader_ = flow.preheader_of(loop);
    found.latch_ = flow.latch_of(loop);
    found.find_strides(flow, loop, steady_loads);
    if (found.stride_of(counter->limit) != 0) return std::nullopt;
    return found;
}

void CountedLoop::find_strides(const ControlFlow& flow, LoopId loop, bool steady_loads) {
    bool has_stored = false;
    for (const NodeId id : nodes()) {
        const Node& node = graph()[id];
        std::optional<int64_t> stride;
        if (node.op == Op::phi) stride = step_of(graph(), flow, loop, id);
        if (node.role() == Role::pure) stride = derive_stride(node);
        // After a store, a pointer that was loaded too early might lead nowhere.
        if (node.op == Op::load && steady_loads && stride_of(node.left()) == 0 &&
            !(has_stored && contains(node.left()))) {
            stride = 0;
        }
        has_stored |= node.role() == Role::effect;
        strides_.push_back(stride && fits_signed(*stride, max_step_bits) ? stride : std::nullopt);
    }
}

// Strides that cancel out do not make a value steady, since either side may wrap.
std::optional<int64_t> CountedLoop::derive_stride(const Node& node) const {
    const std::span<const NodeId> inputs = graph().inputs(node);
    if (std::all_of(inputs.begin(), inputs.end(), [&](NodeId id) { return stride_of(id) == 0; })) {
        return 0;
    }
    const std::optional<int64_t> stride = combine_strides(node);
    return stride == 0 ? std::nullopt : stride;
}

std::optional<int64_t> CountedLoop::combine_strides(const Node& node) const {
    const std::optional<int64_t> left = stride_of(node.left());
    const std::optional<int64_t> right = node.right() ? stride_of(node.right()) : 0;
    if (!left || !right || !is_integer(node.type)) return std::nullopt;
    const int64_t constant = node.right() ? graph().constant_of(node.right()).value_or(0) : 0;
    switch (node.op) {
        case Op::add: return *left + *right;
        case Op::sub: return *left - *right;
        case Op::neg: return -*left;
        case Op::mul:
            if (constant == 0 || !fits_signed(constant, max_step_bits)) return std::nullopt;
            return *left * constant;
        case Op::shl:
            if (constant <= 0 || constant >= std::min(max_step_bits, bits_of(node.type)))
                return std::nullopt;
            return *left * (int64_t{1} << constant);
        case Op::truncate:
        case Op::zero_extend:
        case Op::sign_extend: return left;
        default: return std::nullopt;
    }
}

}  // namespace bc::ir
