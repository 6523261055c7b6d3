// Finds a thread's copy of a variable, in the way that each system has.
#pragma once

#include "backend-arm64/assembler.h"

namespace bc::arm64 {

void encode_thread_address(Assembler& assembler, const Instruction& instruction);

}  // namespace bc::arm64
