// From a scheduled graph to bytes: select, allocate, encode.
#pragma once

#include "ir/machine/allocator/quick_allocator.h"
#include "ir/machine/backend.h"
#include "ir/machine/selection.h"

namespace bc::ir::machine {

// One worker's, so that its memory serves one function after another.
class Pipeline {
public:
    Pipeline(const Module& module, const Settings& settings, Backend& backend)
        : settings_(settings),
          backend_(backend),
          selection_(module, settings, backend, function_),
          quick_allocator_(backend.registers(), function_) {}

    Extent compile(const Graph& graph, Code& code);
    // What the marks in the code of the last function refer to.
    std::span<const SourcePosition> positions() const { return function_.positions; }

private:
    void describe_blocks(const Graph& graph, const ControlFlow& flow);
    void apply(std::span<const Insertion> insertions);

    const Settings& settings_;
    Backend& backend_;
    Function function_;
    Function unallocated_;  // Kept for the checker.
    Selection selection_;
    QuickAllocator quick_allocator_;
};

}  // namespace bc::ir::machine
