#include "ir/machine/pipeline.h"

#include "ir/machine/allocator/checker.h"
#include "ir/machine/allocator/splitting_allocator.h"
#include "ir/machine/block_layout.h"
#include "ir/schedule/frequency.h"
#include "support/error.h"

namespace bc::ir::machine {

Extent Pipeline::compile(const Graph& graph, Code& code) {
    selection_.run(graph);
    if (settings_.verify) unallocated_ = function_;
    if (settings_.optimize) {
        const ControlFlow flow(graph);
        describe_blocks(graph, flow);
        apply(allocate_with_splitting(function_, flow, backend_.registers()));
        lay_out_blocks(function_, settings_.for_size);
    } else {
        apply(quick_allocator_.run());
    }
    code.forget_marks();
    return backend_.encode(function_, code);
}

void Pipeline::describe_blocks(const Graph& graph, const ControlFlow& flow) {
    if (!std::equal(graph.order.begin(), graph.order.end(), flow.order().begin())) {
        internal_error("a graph is not scheduled");
    }
    const Frequencies frequencies(graph, flow);
    function_.loops = flow.loops();
    for (const BlockId id : graph.order) {
        MachineBlock& block = function_.blocks[id];
        block.frequency = frequencies[id];
        block.loop = flow.loop_of(id);
        block.is_cold = frequencies.is_cold(id);
    }
}

void Pipeline::apply(std::span<const Insertion> insertions) {
    if (settings_.verify) {
        const auto fault = find_allocation_fault(unallocated_, function_, insertions);
        if (fault) internal_error(*fault);
    }
    insert(function_, insertions);
}

}  // namespace bc::ir::machine
