// The fast loop holds two or four copies of the body. They share one counter and one test, and
// their strided addresses differ only in the offset.

#include "ir/opt/fast_loop.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

constexpr size_t max_unrolled_weight = 80;
// With no address to simplify, only the test is saved, which matters in a tiny body alone.
constexpr size_t max_weight_without_accesses = 6;

bool is_strided_access(const CountedLoop& loop, const Node& node) {
    return is_load_or_store(node.op) && loop.stride_of(node.left()).value_or(0) != 0;
}

// Gives 1 for a loop that is to stay as it is.
unsigned factor_for(const CountedLoop& loop) {
    size_t weight = 0;
    bool has_strided_access = false;
    for (const NodeId id : loop.nodes()) {
        const Node& node = loop.graph()[id];
        if (node.op == Op::call || node.op == Op::fail_if) return 1;
        has_strided_access |= is_strided_access(loop, node);
        // What has a stride mostly turns into offsets.
        if (node.role() >= Role::pure && !loop.stride_of(id)) ++weight;
    }
    if (!has_strided_access && weight > max_weight_without_accesses) return 1;
    return weight * 4 <= max_unrolled_weight ? 4 : weight * 2 <= max_unrolled_weight ? 2 : 1;
}

void copy_round(const CountedLoop& loop, FastLoop& fast, int64_t round, Copier& copier) {
    copier.for_each_in_body(loop.body(), [&](NodeId id) {
        Node node = loop.graph()[id];
        if (!is_strided_access(loop, node)) return copier.copy(id);
        std::vector<NodeId> inputs = {fast.address(node.left())};
        if (node.op == Op::store) inputs.push_back(copier.value(node.right()));
        node.immediate += round * *loop.stride_of(node.left());
        copier.define(id, copier.clone(node, inputs));
    });
}

void unroll(const CountedLoop& loop, Copier& copier, Writer& out) {
    const unsigned factor = factor_for(loop);
    FastLoop fast(loop, factor, false, copier, out);
    for (const NodeId id : loop.nodes()) {
        if (is_strided_access(loop, loop.graph()[id]))
            fast.prepare_address(loop.graph()[id].left());
    }
    std::vector<NodeId> values;
    for (const NodeId phi : loop.phis()) values.push_back(fast.first_value(phi));
    values = fast.open(values);
    for (unsigned round = 0; round < factor; ++round) {
        copier.enter(loop.body(), values);
        copy_round(loop, fast, round, copier);
        values.clear();
        for (const NodeId phi : loop.phis()) values.push_back(copier.value(loop.next_of(phi)));
    }
    copier.settle();
    fast.close(values);
    fast.finish(
        [&](NodeId phi) { return values[static_cast<size_t>(loop.graph()[phi].immediate)]; });
}

}  // namespace

bool unroll_loops(const PassInput& input, Writer& out) {
    if (input.context.for_size) return false;
    std::vector<CountedLoop> loops;
    for (const LoopId id : input.flow.loops().ids()) {
        std::optional<CountedLoop> loop = CountedLoop::find(input.graph, input.flow, id, false);
        if (loop && factor_for(*loop) > 1) loops.push_back(std::move(*loop));
    }
    if (loops.empty()) return false;
    copy_with_fast_loops(
        input.graph, input.flow, loops,
        [&](size_t index, Copier& copier) { unroll(loops[index], copier, out); }, out);
    return true;
}

}  // namespace bc::ir
