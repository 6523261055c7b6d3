// Machine code as text, in Intel's syntax.
#pragma once

#include <string>

#include "ir/machine/code.h"

namespace bc::x64 {

// Offsets count from the start of the function.
std::string disassemble(const ir::machine::Code& code, ir::machine::Extent extent,
                        const ir::Module& module);

}  // namespace bc::x64
