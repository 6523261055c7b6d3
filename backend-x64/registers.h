// The registers of x86-64.
#pragma once

#include "ir/machine/registers.h"

namespace bc::x64 {

// A back end speaks of little else.
using namespace ir;
using namespace ir::machine;

constexpr Reg rax{0}, rcx{1}, rdx{2}, rbx{3}, rsp{4}, rbp{5}, rsi{6}, rdi{7};
constexpr Reg r8{8}, r9{9}, r10{10}, r11{11}, r12{12}, r13{13}, r14{14}, r15{15};

constexpr Reg xmm(unsigned number) {
    return Reg(first_float_register + number);
}

constexpr RegSet all_registers = RegSet::from(rax, r15) | RegSet::from(xmm(0), xmm(15));

// The same in every convention, which the float one is not.
constexpr Reg scratch = r11;

}  // namespace bc::x64
