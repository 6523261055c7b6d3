// What relocations need to know about AArch64 instructions.
#pragma once

#include <cstdint>

namespace bc::objfile {

constexpr bool is_load_or_store(uint32_t instruction) {
    return (instruction & 0x3b00'0000) == 0x3900'0000;
}

// A load or a store counts its 12-bit offset in units of the access; this is their logarithm.
constexpr unsigned offset_scale(uint32_t instruction) {
    if (!is_load_or_store(instruction)) return 0;
    const bool whole_vector = (instruction & 0x0480'0000) == 0x0480'0000;
    return whole_vector ? 4 : instruction >> 30;
}

}  // namespace bc::objfile
