// The register allocator of optimized builds. It finds lifetimes, assigns their pieces, and then
// rewrites the code, with moves wherever a value passes from one piece to the next.
#pragma once

#include <vector>

#include "ir/machine/function.h"

namespace bc::ir::machine {

// The blocks are in the order of `flow`, and no edge leads from a branch to a merge.
std::vector<Insertion> allocate_with_splitting(Function& function, const ControlFlow& flow,
                                               const RegisterFile& registers);

}  // namespace bc::ir::machine
