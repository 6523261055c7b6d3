#include "ir/machine/function.h"

#include <algorithm>

namespace bc::ir::machine {

void Function::clear() {
    instructions.clear();
    blocks.clear();
    order.clear();
    successor_lists.clear();
    loops.clear();
    registers.resize(physical_count);
    slots.clear();
    fixed_registers.resize(1);
    positions.resize(1);
    switches.clear();
    failure_paths.clear();
    written_registers = {};
    outgoing_size = 0;
    makes_calls = needs_frame_pointer = has_wide_vectors = false;
}

SlotId Function::add_spill_slot(Type type) {
    const unsigned size = size_of(spilled_type(type));
    return slots.add({size, std::min(size, 16U)});
}

// Works from the end, so that each instruction moves once.
void insert(Function& function, std::span<const Insertion> insertions) {
    if (insertions.empty()) return;
    std::vector<Instruction>& code = function.instructions;
    auto unmoved_end = static_cast<ptrdiff_t>(code.size());
    code.resize(code.size() + insertions.size());
    auto filled = code.end();
    for (size_t i = insertions.size(); i-- > 0;) {
        const auto from = code.begin() + insertions[i].before;
        filled = std::move_backward(from, code.begin() + unmoved_end, filled);
        *--filled = insertions[i].instruction;
        unmoved_end = insertions[i].before;
    }

    uint32_t passed = 0;
    for (const BlockId id : function.order) {
        MachineBlock& block = function.blocks[id];
        block.first += passed;
        while (passed < insertions.size() && insertions[passed].before < block.end) ++passed;
        block.end += passed;
    }
}

}  // namespace bc::ir::machine
