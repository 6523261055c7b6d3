// Finds a thread's copy of a variable, in the way that each system has.
#pragma once

#include "backend-x64/assembler.h"
#include "ir/machine/selection.h"

namespace bc::x64 {

void select_thread_address(Selection& selection, NodeId id);
void encode_thread_address(Assembler& assembler, const Instruction& instruction);

}  // namespace bc::x64
