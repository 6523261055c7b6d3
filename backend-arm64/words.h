// The instructions that are written without asmjit, with their operands at zero.
#pragma once

#include <cstdint>

namespace bc::arm64::word {

constexpr uint32_t b = 0x1400'0000;
constexpr uint32_t bl = 0x9400'0000;
constexpr uint32_t blr = 0xd63f'0000;
constexpr uint32_t b_if = 0x5400'0000;
constexpr uint32_t cbz = 0x3400'0000;
constexpr uint32_t cbnz = 0x3500'0000;
constexpr uint32_t tbz = 0x3600'0000;
constexpr uint32_t tbnz = 0x3700'0000;
constexpr uint32_t adr = 0x1000'0000;
constexpr uint32_t adrp = 0x9000'0000;
constexpr uint32_t add = 0x9100'0000;
constexpr uint32_t add_high = 0x9140'0000;  // Its immediate is shifted by 12.
constexpr uint32_t ldr = 0xf940'0000;
constexpr uint32_t stlxr = 0x0800'fc00;
constexpr uint32_t fmov_single = 0x1e20'1000;
constexpr uint32_t fmov_double = 0x1e60'1000;
constexpr uint32_t mrs_thread_pointer = 0xd53b'd040;
constexpr uint32_t udf = 0;

// The register that is written stands in the lowest bits, and the one that is read above it.
constexpr uint32_t registers(uint32_t to, uint32_t from) {
    return from << 5 | to;
}

// How many bits a branch has for its distance in words.
constexpr unsigned jump_reach = 26;
constexpr unsigned branch_reach = 19;
constexpr unsigned bit_test_reach = 14;

}  // namespace bc::arm64::word
