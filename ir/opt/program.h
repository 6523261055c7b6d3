// Optimizes a whole program: it holds every function's graph, inlines from the leaves of the call
// graph up, and finds what is still reached afterwards.
#pragma once

#include <vector>

#include "ir/opt/analysis/summary.h"
#include "ir/opt/inline_calls.h"
#include "support/thread_pool.h"

namespace bc::ir {

class OptimizedProgram {
public:
    struct Options {
        bool for_size = false;
        bool verify = false;
        // Of each function, once it is built; or none.
        std::span<FunctionVariables> variables = {};
    };
    // The graph need only last until the worker's next call.
    using Build = FunctionRef<const Graph&(uint32_t function, unsigned worker)>;

    OptimizedProgram(const Module& module, const TargetTraits& target, Options options, Build build,
                     ThreadPool& pool);

    // For each symbol, whether the program still needs it.
    const std::vector<bool>& reached() const { return is_reached_; }
    // Runs the last passes. The graph lasts until the worker's next call.
    const Graph& finish(uint32_t function, unsigned worker);

private:
    // The passes go back and forth between two graphs that stay in the cache.
    struct alignas(64) Workspace {
        Graph graph;
        Graph spare;
    };

    template <typename Stage>
    const Graph& run_stage(uint32_t function, const Graph& input, unsigned worker, Stage stage);
    FunctionVariables* variables_of(uint32_t function) const {
        return options_.variables.empty() ? nullptr : &options_.variables[function];
    }
    Callee as_callee(uint32_t function) const;
    void describe_symbols();
    void find_reached();
    void describe_data();
    void inline_bottom_up(ThreadPool& pool);

    const Module& module_;
    const TargetTraits& target_;
    Options options_;
    ProgramFacts facts_;
    IdVector<SymbolId, std::optional<uint32_t>> functions_;
    std::vector<Workspace> workspaces_;
    std::vector<Graph> graphs_;
    std::vector<Summary> summaries_;
    std::vector<bool> is_reached_;
    IdVector<SymbolId, uint32_t> use_counts_;  // Among what is reached.
    IdVector<SymbolId, uint8_t> is_leaked_;
};

}  // namespace bc::ir
