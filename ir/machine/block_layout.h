// The last word on the order of an optimized function's blocks.
#pragma once

#include "ir/machine/function.h"

namespace bc::ir::machine {

// Bypasses the blocks that allocation left empty, and moves cold ones to the end. For speed, it
// also rids loops of jumps, and marks those that are worth aligning.
void lay_out_blocks(Function& function, bool for_size);

}  // namespace bc::ir::machine
