// Writes a faster loop in front of a counted one. It does several rounds at a time, and the
// original does what is left, or everything if one of the fast loop's assumptions fails.
//
// The assumptions are checked once, on the way in. With them, every address that has a stride is a
// fixed base plus a multiple of one 64-bit counter.
//
//     checks -> fast loop -> any rounds left? -> original loop -> exit
//        |                          |                 ^             ^
//        |                          +-----------------|-------------+
//        +--------------------------------------------+
#pragma once

#include <vector>

#include "ir/graph/copier.h"
#include "ir/opt/analysis/counted_loop.h"

namespace bc::ir {

class FastLoop {
public:
    // Takes the place of the preheader's jump. With `spares_last_round`, the original loop always
    // runs, and so provides the values that are used after it.
    FastLoop(const CountedLoop& loop, unsigned width, bool spares_last_round, Copier& copier,
             Writer& out);

    // These come before `open`.
    void require(NodeId condition);
    NodeId round_count() const { return round_count_; }
    // The value in the first round, of a phi or of a node that has a stride.
    NodeId first_value(NodeId old);
    void prepare_address(NodeId old);

    // Starts the loop's block, and gives the phis for the values that go round.
    std::vector<NodeId> open(std::span<const NodeId> initial_values);
    // Of a prepared address, in the first of the rounds being done.
    NodeId address(NodeId old);
    void close(std::span<const NodeId> next_values);

    // Goes on to the original loop or past it. `value_of` gives what a phi without a stride holds.
    void finish(FunctionRef<NodeId(NodeId phi)> value_of);

    NodeId word(int64_t value) { return out_.constant(Type::i64, static_cast<uint64_t>(value)); }
    NodeId binary(Op op, NodeId left, NodeId right) {
        return out_.append(op, out_.type_of(left), left, right);
    }

private:
    NodeId widened(NodeId value, Op extension);
    NodeId count_rounds();
    void require_no_wrap(const Node& extension);
    void leave_if_done(std::span<const NodeId> phi_values);

    const CountedLoop& loop_;
    const Graph& graph_;
    unsigned width_;
    bool spares_last_round_;
    Copier& copier_;
    Writer& out_;
    std::vector<NodeId> initial_values_;
    std::vector<NodeId> first_values_;
    BlockId slow_;
    BlockId fast_;
    NodeId round_count_;
    NodeId fast_rounds_;
    int64_t unit_ = 0;  // What the counter gains in a round: the strides' greatest common divisor.
    NodeId counter_;
};

// Copies the graph, and lets `write` put a fast loop before each of these. `write` is given the
// index of the loop.
void copy_with_fast_loops(const Graph& graph, const ControlFlow& flow,
                          std::span<const CountedLoop> loops,
                          FunctionRef<void(size_t, Copier&)> write, Writer& out);

}  // namespace bc::ir
