// The C calling conventions of x86-64.
#pragma once

#include "backend-x64/registers.h"
#include "ir/graph/convention.h"

namespace bc::x64 {

class SystemV final : public Convention {
public:
    CallLayout lay_out(const Signature& signature, std::vector<Part>& parts) const override;
};

inline constexpr RegisterFile system_v_registers = {
    .allocatable = RegSet(0xffff'0000'ffff) - RegSet{rsp, scratch, xmm(15)},
    .callee_saved = {rbx, rbp, r12, r13, r14, r15},
    .frame_pointer = rbp,
    .scratch = {scratch, xmm(15)},
    .integer_arguments = {rdi, rsi, rdx},
    .integer_result = rax,
    .float_count = rax,
};

}  // namespace bc::x64
