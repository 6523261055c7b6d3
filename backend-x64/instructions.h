// The opcodes that x86-64 adds to the machine IR.
//
// Below, "r/m" is the address if the instruction has one, and otherwise uses[1]. Instructions with
// a def have three operands here; the encoder adds the move that x86 needs. Arithmetic on i8 and
// i16 is done in 32 bits.
#pragma once

#include <array>
#include <cstdint>

#include "backend-x64/registers.h"
#include "ir/machine/function.h"

namespace bc::x64 {

enum class X64 : uint8_t {
    alu = static_cast<uint8_t>(Opcode::first_of_target),  // def = uses[0] Alu (r/m or immediate)
    alu_to_memory,                                        // the address Alu= (uses[0] or immediate)
    multiply,                                             // def = (uses[0] or immediate) * r/m
    multiply_wide,                                        // rdx:rax = rax * r/m; a Unary
    divide,             // rax, rdx = rax / uses[1], rax % uses[1]; a Division
    unary,              // def = Unary uses[0]
    shift,              // def = uses[0] Shift (immediate, or uses[1] with BMI2, or else cl)
    zero_extend,        // def = r/m, which has the instruction's type
    sign_extend,        // likewise, to 64 bits
    compare,            // flags = uses[0] - r/m, or r/m - immediate
    test,               // flags = r/m & (uses[0] or immediate)
    compare_floats,     // flags = uses[0] - r/m
    set_if,             // def = 1 if Flag, else 0, in all 64 bits
    move_if,            // def = uses[1] if Flag, else uses[0]; of any scalar
    branch_if,          // to the first successor if Flag, else to the second
    fail_if,            // to a failure path if Flag
    sse_binary,         // def = uses[0] Sse r/m, with an immediate byte if any
    sse_unary,          // def = Sse r/m, likewise
    sse_to_integer,     // def = Sse uses[0], where the encoding puts def in r/m
    sse_shift,          // def = uses[0] Sse immediate
    signed_to_float,    // def = r/m; the detail is the source's Type, here and in the next three
    unsigned_to_float,  // def = uses[0]
    float_to_signed,    // def = uses[0]
    float_to_unsigned,  // def = uses[0]
    lane_numbers,       // def = 0, 1, 2, ...
    exchange,           // def = what was at the address, where uses[0] goes
    exchange_add,       // likewise, adding
    compare_exchange,   // if rax is at the address, uses[0] goes there; rax = what was there
    thread_address,     // def = this thread's copy of the address's symbol
};

// The values of these five are those of the encodings.
enum class Alu : uint8_t { add = 0, bit_or = 1, bit_and = 4, sub = 5, bit_xor = 6, compare = 7 };
enum class Unary : uint8_t { test = 0, bit_not = 2, neg = 3, mul = 4, imul = 5, div = 6, idiv = 7 };
enum class Indirect : uint8_t { call = 2, jump = 4 };
enum class Shift : uint8_t { rol = 0, shl = 4, shr = 5, sar = 7 };

// clang-format off
enum class Flag : uint8_t {
    overflow, no_overflow, below, above_equal, equal, not_equal, below_equal, above,
    sign, no_sign, parity, no_parity, less, greater_equal, less_equal, greater,
    // These take two tests, since comparing with NaN sets both the zero and the parity flag.
    float_equal, float_not_equal,
};
// clang-format on

constexpr Flag inverse(Flag flag) {
    return static_cast<Flag>(static_cast<unsigned>(flag) ^ 1U);
}

enum class Division : uint8_t { is_unsigned, is_signed, maybe_by_minus_one };

// Stands for the prefix that selects ss, sd, ps or pd by the instruction's type.
constexpr uint8_t by_type = 1;

// clang-format off
// name, prefix, opcode after 0F, then: c if commutative, w for REX.W, or the digit of a shift.
#define BC_X64_SSE(X)                                                                              \
    X(add, by_type, 0x58, 'c')    X(sub, by_type, 0x5c, 0)     X(mul, by_type, 0x59, 'c')          \
    X(div, by_type, 0x5e, 0)      X(min, by_type, 0x5d, 0)     X(max, by_type, 0x5f, 0)            \
    X(sqrt, by_type, 0x51, 0)     X(cmp, by_type, 0xc2, 0)                                         \
    X(ucomiss, 0, 0x2e, 0)        X(ucomisd, 0x66, 0x2e, 0)    X(movaps, 0, 0x28, 0)               \
    X(load_scalar, by_type, 0x10, 0)  X(store_scalar, by_type, 0x11, 0)                            \
    X(load_vector, 0, 0x10, 0)        X(store_vector, 0, 0x11, 0)                                  \
    X(cvtsi2s, by_type, 0x2a, 0)  X(cvtsi2s_wide, by_type, 0x2a, 'w')                              \
    X(cvtts2si, by_type, 0x2c, 0) X(cvtts2si_wide, by_type, 0x2c, 'w')                             \
    X(andps, 0, 0x54, 'c')        X(andnps, 0, 0x55, 0)        X(orps, 0, 0x56, 'c')               \
    X(xorps, 0, 0x57, 'c')        X(shufps, 0, 0xc6, 0)                                            \
    X(cvtss2sd, 0xf3, 0x5a, 0)    X(cvtsd2ss, 0xf2, 0x5a, 0)   X(cvtdq2ps, 0, 0x5b, 0)             \
    X(cvtdq2pd, 0xf3, 0xe6, 0)    X(cvtps2pd, 0, 0x5a, 0)                                          \
    X(movd_in, 0x66, 0x6e, 0)     X(movq_in, 0x66, 0x6e, 'w')                                      \
    X(movd_out, 0x66, 0x7e, 0)    X(movq_out, 0x66, 0x7e, 'w') X(vextracti128, 0x66, 0x3a39, 0)    \
    X(paddb, 0x66, 0xfc, 'c')     X(paddw, 0x66, 0xfd, 'c')    X(paddd, 0x66, 0xfe, 'c')           \
    X(paddq, 0x66, 0xd4, 'c')                                                                      \
    X(psubb, 0x66, 0xf8, 0)       X(psubw, 0x66, 0xf9, 0)      X(psubd, 0x66, 0xfa, 0)             \
    X(psubq, 0x66, 0xfb, 0)                                                                        \
    X(pmullw, 0x66, 0xd5, 'c')    X(pmulld, 0x66, 0x3840, 'c') X(pmuludq, 0x66, 0xf4, 'c')         \
    X(pand, 0x66, 0xdb, 'c')      X(pandn, 0x66, 0xdf, 0)      X(por, 0x66, 0xeb, 'c')             \
    X(pxor, 0x66, 0xef, 'c')                                                                       \
    X(pcmpeqb, 0x66, 0x74, 'c')   X(pcmpeqw, 0x66, 0x75, 'c')  X(pcmpeqd, 0x66, 0x76, 'c')         \
    X(pcmpeqq, 0x66, 0x3829, 'c')                                                                  \
    X(pcmpgtb, 0x66, 0x64, 0)     X(pcmpgtw, 0x66, 0x65, 0)    X(pcmpgtd, 0x66, 0x66, 0)           \
    X(pcmpgtq, 0x66, 0x3837, 0)                                                                    \
    X(pminsb, 0x66, 0x3838, 'c')  X(pminsw, 0x66, 0xea, 'c')   X(pminsd, 0x66, 0x3839, 'c')        \
    X(pmaxsb, 0x66, 0x383c, 'c')  X(pmaxsw, 0x66, 0xee, 'c')   X(pmaxsd, 0x66, 0x383d, 'c')        \
    X(pminub, 0x66, 0xda, 'c')    X(pminuw, 0x66, 0x383a, 'c') X(pminud, 0x66, 0x383b, 'c')        \
    X(pmaxub, 0x66, 0xde, 'c')    X(pmaxuw, 0x66, 0x383e, 'c') X(pmaxud, 0x66, 0x383f, 'c')        \
    X(psllw, 0x66, 0xf1, 0)       X(pslld, 0x66, 0xf2, 0)      X(psllq, 0x66, 0xf3, 0)             \
    X(psrlw, 0x66, 0xd1, 0)       X(psrld, 0x66, 0xd2, 0)      X(psrlq, 0x66, 0xd3, 0)             \
    X(psraw, 0x66, 0xe1, 0)       X(psrad, 0x66, 0xe2, 0)                                          \
    X(psllw_by, 0x66, 0x71, 6)    X(pslld_by, 0x66, 0x72, 6)   X(psllq_by, 0x66, 0x73, 6)          \
    X(psrlw_by, 0x66, 0x71, 2)    X(psrld_by, 0x66, 0x72, 2)   X(psrlq_by, 0x66, 0x73, 2)          \
    X(psraw_by, 0x66, 0x71, 4)    X(psrad_by, 0x66, 0x72, 4)   X(psrldq_by, 0x66, 0x73, 3)         \
    X(punpcklbw, 0x66, 0x60, 0)   X(punpcklwd, 0x66, 0x61, 0)  X(punpckldq, 0x66, 0x62, 0)         \
    X(punpckhbw, 0x66, 0x68, 0)   X(punpckhwd, 0x66, 0x69, 0)  X(punpckhdq, 0x66, 0x6a, 0)         \
    X(packuswb, 0x66, 0x67, 0)    X(packssdw, 0x66, 0x6b, 0)                                       \
    X(pshufd, 0x66, 0x70, 0)      X(pshuflw, 0xf2, 0x70, 0)    X(vpermq, 0x66, 0x3a00, 'w')        \
    X(pmovzxbw, 0x66, 0x3830, 0)  X(pmovzxwd, 0x66, 0x3833, 0) X(pmovzxdq, 0x66, 0x3835, 0)        \
    X(pmovsxbw, 0x66, 0x3820, 0)  X(pmovsxwd, 0x66, 0x3823, 0) X(pmovsxdq, 0x66, 0x3825, 0)        \
    X(vpbroadcastb, 0x66, 0x3878, 0) X(vpbroadcastw, 0x66, 0x3879, 0)                              \
    X(vpbroadcastd, 0x66, 0x3858, 0) X(vpbroadcastq, 0x66, 0x3859, 0)
// clang-format on

// Those that differ only in the lane follow each other, the narrowest first.
enum class Sse : uint8_t {
#define BC_X64_FORM(name, prefix, opcode, note) name,
    BC_X64_SSE(BC_X64_FORM)
#undef BC_X64_FORM
};

struct SseForm {
    uint8_t prefix = 0;
    uint16_t opcode = 0;
    uint8_t note = 0;

    bool is_commutative() const { return note == 'c'; }
    bool is_wide() const { return note == 'w'; }
};

inline constexpr std::array sse_forms = {
#define BC_X64_FORM(name, prefix, opcode, note) SseForm{prefix, opcode, note},
    BC_X64_SSE(BC_X64_FORM)
#undef BC_X64_FORM
};

constexpr const SseForm& form_of(Sse sse) {
    return sse_forms[static_cast<size_t>(sse)];
}

}  // namespace bc::x64
