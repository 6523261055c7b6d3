// Windows' description of a prologue. It recognizes epilogues by their instructions.
#pragma once

#include "objfile/unwind.h"

namespace bc::objfile::coff {

// Appends an UNWIND_INFO, whose size is a multiple of four.
void put_unwind_codes(ByteWriter& out, std::span<const FrameStep> steps);

}  // namespace bc::objfile::coff
