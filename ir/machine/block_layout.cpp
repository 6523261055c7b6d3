#include "ir/machine/block_layout.h"

#include <algorithm>

namespace bc::ir::machine {
namespace {

bool only_jumps(const Function& function, BlockId block) {
    const std::span<const Instruction> code = function.instructions_of(block);
    return std::all_of(code.begin(), code.end(), [](const Instruction& instruction) {
        return instruction.opcode == Opcode::nop || instruction.opcode == Opcode::jump;
    });
}

// Headers stay, so that a loop with nothing in it still has a block.
void bypass_empty_blocks(Function& function) {
    IdVector<BlockId, BlockId> bypass(function.blocks.size());
    for (size_t i = function.order.size(); i-- > 1;) {
        const BlockId block = function.order[i];
        const LoopId loop = function.blocks[block].loop;
        if (!only_jumps(function, block) || (loop && function.loops[loop].header == block))
            continue;
        const BlockId target = function.successors(block)[0];
        bypass[block] = bypass[target] ? bypass[target] : target;
    }
    for (BlockId& successor : function.successor_lists) {
        if (bypass[successor]) successor = bypass[successor];
    }
    std::erase_if(function.order, [&](BlockId block) { return static_cast<bool>(bypass[block]); });
}

}  // namespace

void lay_out_blocks(Function& function, bool align_loops) {
    bypass_empty_blocks(function);
    std::stable_partition(function.order.begin() + 1, function.order.end(),
                          [&](BlockId block) { return !function.blocks[block].is_cold; });
    for (const Loop& loop : function.loops) {
        MachineBlock& header = function.blocks[loop.header];
        header.is_aligned = align_loops && loop.is_innermost && !header.is_cold;
    }
}

}  // namespace bc::ir::machine
