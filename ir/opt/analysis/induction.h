// Recognizes the variable that counts a loop's rounds, and the test that ends them.
#pragma once

#include <optional>

#include "ir/graph/control_flow.h"
#include "ir/opt/algebra/range.h"

namespace bc::ir {

// A step or a stride fits in this, so that no product of one overflows.
constexpr unsigned max_step_bits = 24;

// The loop goes on while `extension(phi, or phi + step) condition limit`.
struct Counter {
    NodeId phi;
    int64_t step = 0;
    bool tests_next = false;
    std::optional<Op> extension;
    Condition condition = Condition::eq;
    NodeId limit;  // It may change in the loop.
    BlockId test;  // It runs in every round.
    BlockId exit;

    // Whether the limit itself passes the test.
    bool is_inclusive() const { return is_denial(condition) && condition != Condition::ne; }
};

// The constant that each round adds to a phi of the loop's header.
std::optional<int64_t> step_of(const Graph& graph, const ControlFlow& flow, LoopId loop,
                               NodeId phi);

// Looks at the tests just before the back edge and in the header.
std::optional<Counter> find_counter(const Graph& graph, const ControlFlow& flow, LoopId loop);

// Given the ranges of its first value and of its limit.
bool never_wraps(const Counter& counter, Type type, const Range& start, const Range& limit);
// The values of the phi.
Range counter_range(const Counter& counter, Type type, const Range& start, const Range& limit);

inline bool is_outside(const Graph& graph, const ControlFlow& flow, LoopId loop, NodeId id) {
    return graph[id].role() == Role::leaf || !flow.contains(loop, graph[id].block);
}

}  // namespace bc::ir
