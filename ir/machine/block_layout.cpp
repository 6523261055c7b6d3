#include "ir/machine/block_layout.h"

#include <algorithm>

namespace bc::ir::machine {
namespace {

// In instructions.
constexpr size_t max_repeated_size = 3;
constexpr size_t max_repeated_dispatch_size = 10;
// With the no-ops that allocation leaves, which are copied too.
constexpr size_t max_repeated_length = 64;

constexpr size_t max_repeated_cases = 256;
constexpr uint32_t max_aligned_blocks = 16;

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

size_t size_of(const Function& function, BlockId block) {
    const std::span<const Instruction> code = function.instructions_of(block);
    return static_cast<size_t>(std::count_if(
        code.begin(), code.end(),
        [](const Instruction& instruction) { return instruction.opcode != Opcode::nop; }));
}

Opcode exit_of(const Function& function, BlockId block) {
    return function.instructions_of(block).back().opcode;
}

// A copy of a short block saves the jump to it. A copy of a switch in a loop also gets a history of
// its own in the branch predictor, which is what makes interpreters fast.
bool is_worth_repeating(const Function& function, BlockId block) {
    if (!function.blocks[block].loop ||
        function.instructions_of(block).size() > max_repeated_length)
        return false;
    const Instruction& last = function.instructions_of(block).back();
    if (last.opcode == Opcode::jump) return size_of(function, block) <= max_repeated_size;
    return last.opcode == Opcode::switch_on &&
           size_of(function, block) <= max_repeated_dispatch_size &&
           function.switches[last.reference].size() <= max_repeated_cases;
}

// Replaces the jump that ends the block by the code of its target.
void absorb_successor(Function& function, BlockId id) {
    MachineBlock& block = function.blocks[id];
    const MachineBlock& target = function.blocks[function.successors(id)[0]];
    std::vector<Instruction>& code = function.instructions;
    const auto first = static_cast<uint32_t>(code.size());
    for (uint32_t i = block.first; i + 1 < block.end; ++i) code.push_back(code[i]);
    for (uint32_t i = target.first; i < target.end; ++i) code.push_back(code[i]);
    block.first = first;
    block.end = static_cast<uint32_t>(code.size());
    block.first_successor = target.first_successor;
    block.successor_count = target.successor_count;
}

void repeat_short_tails(Function& function) {
    for (size_t i = 0; i < function.order.size(); ++i) {
        const BlockId block = function.order[i];
        const BlockId next = function.block_after(i);
        for (int step = 0; step < 2 && exit_of(function, block) == Opcode::jump; ++step) {
            const BlockId target = function.successors(block)[0];
            if (target == next || target == block || function.blocks[block].is_cold ||
                !is_worth_repeating(function, target)) {
                break;
            }
            absorb_successor(function, block);
        }
    }
}

// The block that falls into its loop's header need not jump, so a round takes one branch.
void put_latches_first(Function& function) {
    std::vector<BlockId>& order = function.order;
    size_t header = 0;
    for (size_t i = 1; i < order.size(); ++i) {
        const LoopId loop = function.blocks[order[i]].loop;
        if (!loop || !function.loops[loop].is_innermost) continue;
        if (function.loops[loop].header == order[i]) {
            header = i;
            continue;
        }
        const std::span<const BlockId> before = function.successors(order[i - 1]);
        const bool follows_test = before.size() == 2 && (function.blocks[before[0]].loop != loop ||
                                                         function.blocks[before[1]].loop != loop);
        const bool is_last = i + 1 == order.size() || function.blocks[order[i + 1]].loop != loop;
        if (!is_last || !follows_test || exit_of(function, order[i]) != Opcode::jump) continue;
        std::rotate(&order[header], &order[i], &order[i] + 1);
    }
}

void align_inner_loops(Function& function) {
    for (size_t i = 1; i < function.order.size(); ++i) {
        MachineBlock& block = function.blocks[function.order[i]];
        block.is_aligned = block.loop && function.loops[block.loop].is_innermost &&
                           function.blocks[function.order[i - 1]].loop != block.loop &&
                           function.loops[block.loop].block_count <= max_aligned_blocks;
    }
}

}  // namespace

void lay_out_blocks(Function& function, bool for_size) {
    bypass_empty_blocks(function);
    std::stable_partition(function.order.begin() + 1, function.order.end(),
                          [&](BlockId block) { return !function.blocks[block].is_cold; });
    if (for_size) return;
    put_latches_first(function);
    repeat_short_tails(function);
    align_inner_loops(function);
}

}  // namespace bc::ir::machine
