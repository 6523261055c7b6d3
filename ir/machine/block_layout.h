// The last word on the order of an optimized function's blocks.
#pragma once

#include "ir/machine/function.h"

namespace bc::ir::machine {

// Bypasses the blocks that allocation left empty, moves cold ones to the end, and marks the loops
// that are worth aligning.
void lay_out_blocks(Function& function, bool align_loops);

}  // namespace bc::ir::machine
