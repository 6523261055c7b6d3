// The C calling conventions of x86-64.
#pragma once

#include "backend-x64/registers.h"
#include "ir/graph/convention.h"

namespace bc::x64 {

// Linux and macOS.
class SystemV final : public Convention {
public:
    CallLayout lay_out(const Signature& signature, std::vector<Part>& parts) const override;
};

inline constexpr RegisterFile system_v_registers = {
    .allocatable = all_registers - RegSet{rsp, scratch, xmm(15)},
    .callee_saved = {rbx, rbp, r12, r13, r14, r15},
    .frame_pointer = rbp,
    .scratch = {scratch, xmm(15)},
    .integer_arguments = {rdi, rsi, rdx},
    .integer_result = rax,
    .float_count = rax,
};

class Win64 final : public Convention {
public:
    CallLayout lay_out(const Signature& signature, std::vector<Part>& parts) const override;
};

inline constexpr RegisterFile win64_registers = {
    .allocatable = all_registers - RegSet{rsp, scratch, xmm(5)},
    .callee_saved = RegSet{rbx, rbp, rsi, rdi, r12, r13, r14, r15} | RegSet::from(xmm(6), xmm(15)),
    .frame_pointer = rbp,
    .scratch = {scratch, xmm(5)},
    .integer_arguments = {rcx, rdx, r8},
    .integer_result = rax,
    .shadow_space = 32,
};

}  // namespace bc::x64
