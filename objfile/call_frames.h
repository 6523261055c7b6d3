// The records of DWARF's call frame information, as .eh_frame holds them.
#pragma once

#include "objfile/unwind.h"

namespace bc::objfile {

// The CIE, which must start the table.
void put_common_entry(ByteWriter& table, Arch arch);

// An FDE. Returns the offset of the field for the distance to the function.
uint32_t put_function_entry(ByteWriter& table, Arch arch, uint32_t size,
                            std::span<const FrameStep> steps);

}  // namespace bc::objfile
