// The passes over one function. Each is a file of its name, and reads a graph and writes a better
// one. It returns false, with nothing written, if it finds nothing to do. pipeline.cpp has the
// order.
#pragma once

#include "ir/graph/control_flow.h"
#include "ir/graph/target_traits.h"
#include "ir/graph/writer.h"
#include "ir/opt/analysis/program_facts.h"

namespace bc::ir {

struct PassContext {
    const ProgramFacts& program;
    const TargetTraits& target;
    SymbolId function;
    bool for_size = false;
    FunctionVariables* variables = nullptr;  // Inlining adds to them.
    // Set once inlining is over, when it no longer matters that a division is one.
    bool is_late = false;
};

struct PassInput {
    const Graph& graph;
    const ControlFlow& flow;
    const PassContext& context;
};

// Turns slots, and the fields of aggregates in them, into values.
bool promote_slots(const PassInput& input, Writer& out);
// Gives up showing a debugger the variables that a tight loop assigns.
bool unmirror_slots(const PassInput& input, Writer& out);
// Folds constants and branches, applies the algebraic rules, numbers values and joins blocks.
bool simplify(const PassInput& input, Writer& out);
// Also finds the phis of loops that are constants, or copies of each other.
bool simplify_thoroughly(const PassInput& input, Writer& out);
// Global code motion, with loads that a loop does not disturb; drops dead nodes.
bool move_code(const PassInput& input, Writer& out);

// Replaces loads whose value is at hand on every path.
bool eliminate_loads(const PassInput& input, Writer& out);
// Loads the fields of a word one by one, if nothing needs it whole.
bool split_loads(const PassInput& input, Writer& out);
// Drops stores that nothing reads.
bool eliminate_stores(const PassInput& input, Writer& out);

// Sends a jump on to the side of a branch that it decides.
bool thread_jumps(const PassInput& input, Writer& out);
// Turns small branches into selects.
bool convert_ifs(const PassInput& input, Writer& out);
// Turns a function's last call to itself into a loop.
bool eliminate_tail_recursion(const PassInput& input, Writer& out);

// Gives each loop one preheader and one latch.
bool normalize_loops(const PassInput& input, Writer& out);
// Makes a 32-bit counter that indexes memory a 64-bit one.
bool widen_counters(const PassInput& input, Writer& out);
// Moves a loop's test from its top to its bottom.
bool rotate_loops(const PassInput& input, Writer& out);
// Replaces a short loop with a known count by that many copies of its body.
bool flatten_loops(const PassInput& input, Writer& out);
// Asks a question that a loop does not change before it, and gives each answer a copy of the loop.
bool unswitch_loops(const PassInput& input, Writer& out);
// Replaces a multiple of a counter by a counter of its own.
bool reduce_strength(const PassInput& input, Writer& out);
// Does the rounds of a simple loop side by side.
bool vectorize_loops(const PassInput& input, Writer& out);
// Repeats the body of a small loop, with its addresses as offsets from one wide counter.
bool unroll_loops(const PassInput& input, Writer& out);

// Makes the costly constants of a loop once, before it.
bool hold_constants(const PassInput& input, Writer& out);

}  // namespace bc::ir
