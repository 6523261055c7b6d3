// The register allocator of optimized builds. Its steps are a file each: `lifetimes` finds where
// values are live, `assignment` gives them registers and cuts them into `pieces` where it must, and
// `placement` joins those with moves. Then the code is rewritten.
#pragma once

#include <vector>

#include "ir/machine/function.h"

namespace bc::ir::machine {

// The blocks are in the order of `flow`, and no edge leads from a branch to a merge.
std::vector<Insertion> allocate_with_splitting(Function& function, const ControlFlow& flow,
                                               const RegisterFile& registers);

}  // namespace bc::ir::machine
