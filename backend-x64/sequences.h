// The instructions of the machine IR that take several of x86's, with jumps among them.
#pragma once

#include <map>

#include "backend-x64/assembler.h"

namespace bc::x64 {

void encode_divide(Assembler& assembler, const Instruction& instruction);
void encode_set_if(Assembler& assembler, const Instruction& instruction);
void encode_move_if(Assembler& assembler, const Instruction& instruction);
void encode_signed_to_float(Assembler& assembler, Type to, Type from, Reg result, const Rm& source);
void encode_unsigned_to_float(Assembler& assembler, const Instruction& instruction);
void encode_float_to_signed(Assembler& assembler, const Instruction& instruction);
void encode_float_to_unsigned(Assembler& assembler, const Instruction& instruction,
                              Reg float_scratch);

// The entries of a jump table, to be placed behind the function.
struct JumpTable {
    Label label;
    std::vector<Label> targets;
};

// By the first of their ranges, which all lie in one array.
using JumpTables = std::map<const SwitchRange*, JumpTable>;

void encode_switch(Assembler& assembler, const Instruction& instruction,
                   std::span<const SwitchRange> ranges, std::span<const BlockId> successors,
                   JumpTables& tables);

}  // namespace bc::x64
