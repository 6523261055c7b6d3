// Finds a thread's copy of a variable, in the way that each system has.
#pragma once

#include "backend-x64/assembler.h"

namespace bc::x64 {

void encode_thread_address(Assembler& assembler, const Instruction& instruction);

}  // namespace bc::x64
