// The opcodes that AArch64 adds to the machine IR.
//
// Most stand for one instruction, whose asmjit id is in `reference`. Arithmetic on i8 and i16 is
// done in 32 bits. The `detail` of a load or a store is the Modifier of its index.
#pragma once

#include <asmjit/arm/a64globals.h>

#include <cstdint>

#include "backend-arm64/registers.h"
#include "ir/machine/function.h"

namespace bc::arm64 {

using Inst = asmjit::a64::Inst;
using Flag = asmjit::arm::CondCode;
using Modifier = asmjit::arm::ShiftOp;

enum class A64 : uint8_t {
    // The def if any, the uses, the immediate if any. The detail is the Type of the uses.
    plain = static_cast<uint8_t>(Opcode::first_of_target),
    conditional,     // The def, the uses, a Flag.
    modified,        // The def, uses[0], uses[1] with a Modifier by `shift`.
    bit_field,       // def = `displacement` bits of uses[0], from the immediate on
    load_signed,     // def = the value at the address, in all 64 bits
    branch_if,       // To the first successor if Flag, else to the second.
    branch_if_zero,  // Likewise if uses[0] is zero, or its bit of the immediate; not, with a
                     // detail.
    fail_if,         // To a failure path if Flag.
    trap_if_zero,    // uses[0]
    widen,           // def = the low lanes of uses[0]; the detail is its Type
    blend,           // def = the bits of uses[1] where uses[0] has them, else of uses[2]
    lane,            // def = lane 0 of uses[0], alone or in each lane
    lane_numbers,    // def = 0, 1, 2, ...
    atomic,          // def = the Op of the detail on address uses[0], with the other uses
    thread_address,  // def, or else x0 = this thread's copy of the address's symbol
};

constexpr Flag inverse(Flag flag) {
    return static_cast<Flag>(static_cast<unsigned>(flag) ^ 1U);
}

// The smallest number stays as it is.
constexpr int64_t magnitude(int64_t value) {
    return value < 0 ? static_cast<int64_t>(-static_cast<uint64_t>(value)) : value;
}

// Whether `add` and `sub` take it.
constexpr bool is_arithmetic_immediate(int64_t value) {
    return (value & ~int64_t{0xfff}) == 0 || (value & ~int64_t{0xfff000}) == 0;
}

}  // namespace bc::arm64
