// The order of the passes, in the three stages that a function goes through.
#pragma once

#include <optional>
#include <string_view>

#include "ir/opt/inline_calls.h"
#include "ir/opt/passes.h"

namespace bc::ir {

class FunctionOptimizer {
public:
    // With a module, each pass's result is verified, and printed if it is faulty.
    FunctionOptimizer(Graph& graph, Graph& spare, const PassContext& context,
                      const Module* verify_in)
        : graph_(graph), spare_(spare), context_(context), verify_in_(verify_in) {}

    // On its own, straight from the builder.
    void prepare();
    // Once its callees have been through this.
    void integrate(FunctionRef<Callee(SymbolId)> callee_of, bool is_recursive);
    // Once nothing will inline it any more. The result is ready for selection.
    void finish();

private:
    struct Pass;
    enum class Effort : uint8_t { usual, thorough };

    bool run(const Pass& pass);
    bool run(std::string_view name, FunctionRef<bool(const PassInput&, Writer&)> pass);
    // Runs a pass, and cleans up after it if it did anything.
    bool improve(const Pass& pass);
    void clean_up(Effort effort = Effort::usual);
    void reshape_loops();
    const ControlFlow& flow();
    void improve_branches();

    Graph& graph_;
    Graph& spare_;  // Each pass writes here, and the two are swapped.
    PassContext context_;
    const Module* verify_in_;
    std::optional<ControlFlow> flow_;
};

}  // namespace bc::ir
