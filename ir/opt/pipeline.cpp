#include "ir/opt/pipeline.h"

#include <fmt/core.h>

#include "ir/graph/printer.h"
#include "ir/graph/verifier.h"
#include "support/error.h"

namespace bc::ir {
namespace {

// Of passes that are repeated while they find work. More would seldom find any.
constexpr int max_repeats = 3;

// Whether a function that could be inlined is passed around, or anything is called by its address.
bool has_function_pointers(const Graph& graph, FunctionRef<Callee(SymbolId)> callee_of) {
    for (const Node& node : graph.nodes) {
        std::span<const NodeId> inputs = graph.inputs(node);
        if (node.op == Op::call) {
            if (graph[inputs[0]].op != Op::symbol) return true;
            inputs = inputs.subspan(1);
        }
        for (const NodeId id : inputs) {
            if (graph[id].op == Op::symbol && callee_of(graph[id].symbol()).graph != nullptr)
                return true;
        }
    }
    return false;
}

}  // namespace

struct FunctionOptimizer::Pass {
    std::string_view name;
    bool (*function)(const PassInput&, Writer&);
};

#define BC_PASS(function) (Pass{#function, function})

void FunctionOptimizer::prepare() {
    run(BC_PASS(unmirror_slots));
    clean_up(Effort::thorough);
    improve_branches();
}

void FunctionOptimizer::integrate(FunctionRef<Callee(SymbolId)> callee_of, bool is_recursive) {
    const auto inline_all = [&](const PassInput& input, Writer& out) {
        return inline_calls(input, callee_of, is_recursive, out);
    };
    // Inlining can show where a function pointer leads.
    const int rounds = has_function_pointers(graph_, callee_of) ? 2 : 1;
    for (int round = 0; round < rounds && run("inline_calls", inline_all); ++round) {
        run(BC_PASS(unmirror_slots));
        clean_up(Effort::thorough);
        improve_branches();
    }
    if (is_recursive && improve(BC_PASS(eliminate_tail_recursion)))
        improve(BC_PASS(unmirror_slots));
}

void FunctionOptimizer::finish() {
    run(BC_PASS(split_loads));
    if (!flow().loops().empty()) reshape_loops();
    // A pointer that is known makes the loads through it known.
    for (int level = 0; level < 2 && run(BC_PASS(eliminate_loads)); ++level) {
        clean_up(Effort::thorough);
    }
    improve_branches();

    const bool has_vectorized = run(BC_PASS(vectorize_loops));
    if (run(BC_PASS(unroll_loops)) || has_vectorized) {
        clean_up();
        run(BC_PASS(eliminate_loads));
    }
    context_.is_late = true;
    clean_up();
    run(BC_PASS(eliminate_stores));
    run(BC_PASS(hold_constants));
}

void FunctionOptimizer::reshape_loops() {
    run(BC_PASS(normalize_loops));
    run(BC_PASS(widen_counters));
    // What a loop's test says of its body is plainest while the test still comes first.
    run(BC_PASS(simplify));
    run(BC_PASS(rotate_loops));
    clean_up();
    for (int depth = 0; depth < max_repeats; ++depth) {
        if (!improve(BC_PASS(flatten_loops))) break;
    }
    improve(BC_PASS(unswitch_loops));
    improve(BC_PASS(reduce_strength));
}

void FunctionOptimizer::improve_branches() {
    for (int round = 0; round < max_repeats; ++round) {
        const bool has_converted = improve(BC_PASS(convert_ifs));
        if (!improve(BC_PASS(thread_jumps)) && !has_converted) break;
    }
}

// A slot may become promotable only once the address in another, or an index, is known.
void FunctionOptimizer::clean_up(Effort effort) {
    run(BC_PASS(promote_slots));
    run(effort == Effort::thorough ? BC_PASS(simplify_thoroughly) : BC_PASS(simplify));
    for (int round = 0; round < max_repeats && run(BC_PASS(promote_slots)); ++round)
        run(BC_PASS(simplify));
    run(BC_PASS(move_code));
}

bool FunctionOptimizer::improve(const Pass& pass) {
    if (!run(pass)) return false;
    clean_up();
    return true;
}

const ControlFlow& FunctionOptimizer::flow() {
    if (!flow_) flow_.emplace(graph_);
    return *flow_;
}

bool FunctionOptimizer::run(const Pass& pass) {
    return run(pass.name,
               [&](const PassInput& input, Writer& out) { return pass.function(input, out); });
}

bool FunctionOptimizer::run(std::string_view name,
                            FunctionRef<bool(const PassInput&, Writer&)> pass) {
    Writer out(spare_);
    if (!pass({graph_, flow(), context_}, out)) return false;
    std::swap(graph_, spare_);
    flow_.reset();
    if (verify_in_ == nullptr) return true;
    if (const auto fault = find_fault(graph_)) {
        internal_error(fmt::format("after {}, {}\n{}{}", name, *fault,
                                   print(spare_, *verify_in_, "before"),
                                   print(graph_, *verify_in_, "after")));
    }
    return true;
}

}  // namespace bc::ir
