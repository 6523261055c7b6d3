// The registers of AArch64.
#pragma once

#include "ir/machine/registers.h"

namespace bc::arm64 {

// A back end speaks of little else.
using namespace ir;
using namespace ir::machine;

constexpr Reg x(unsigned number) {
    return Reg(number);
}

constexpr Reg v(unsigned number) {
    return Reg(first_float_register + number);
}

// The encoder builds addresses in the first. The second may hold a value meanwhile.
constexpr Reg address_scratch = x(16);
constexpr Reg scratch = x(17);
constexpr Reg frame_pointer = x(29);
constexpr Reg link_register = x(30);
// The two share an encoding. The machine IR names only the first.
constexpr Reg zero_register = x(31);
constexpr Reg stack_pointer{physical_count};

}  // namespace bc::arm64
