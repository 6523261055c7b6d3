// The instructions of the machine IR that take several of AArch64's, with jumps among them.
#pragma once

#include <map>

#include "backend-arm64/assembler.h"

namespace bc::arm64 {

void encode_atomic(Assembler& assembler, const Instruction& instruction);
void encode_lane_numbers(Assembler& assembler, const Instruction& instruction);

// The tables that have been written, by the first of their ranges.
using JumpTables = std::map<const SwitchRange*, Label>;

void encode_switch(Assembler& assembler, const Instruction& instruction,
                   std::span<const SwitchRange> ranges, std::span<const BlockId> successors,
                   JumpTables& tables);

}  // namespace bc::arm64
