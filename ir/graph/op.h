// The operations of the IR, and one table that says everything about each.
//
// They mean the same in every mode and on every target. Integers wrap. A shift count has the type
// of the value and is taken modulo its width. Signed MIN / -1 is MIN, MIN % -1 is 0, and dividing
// by zero traps. Floats follow IEEE 754, rounding to nearest.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace bc::ir {

// How a node is tied to the others, besides by its inputs.
enum class Role : uint8_t {
    leaf,        // Has no inputs and no place: it is made anew wherever it is used.
    pure,        // Floats: it may be placed anywhere that its inputs reach.
    pinned,      // Stays at the head of its block, or behind its call.
    read,        // Depends on the state, and leaves it alone.
    effect,      // Depends on the state, and is the next state.
    terminator,  // Hands the state on to other blocks.
};

// Stands for the number of inputs where it varies.
constexpr uint8_t any_count = UINT8_MAX;

// name, role, inputs; then what the inputs are, and in brackets the node's immediate.
// clang-format off
#define BC_IR_OPS(X)                                                                        \
    X(constant, leaf, 0)     /* [bits, sign-extended; in every lane of a vector] */         \
    X(slot, leaf, 0)         /* [SlotId]: its address */                                    \
    X(symbol, leaf, 0)       /* [SymbolId]: its address */                                  \
    X(region, pinned, 0)     /* the state on entry, merged from the predecessors' */        \
    X(phi, pinned, 0)        /* [index among the inputs of the jumps to this block] */      \
    X(parameter, pinned, 0)  /* [index of the part] */                                      \
    X(result, pinned, 1)     /* call [index of the part] */                                 \
    X(add, pure, 2)                                                                         \
    X(sub, pure, 2)                                                                         \
    X(mul, pure, 2)                                                                         \
    X(smul_high, pure, 2)    /* the upper half of a product of two i64 */                   \
    X(umul_high, pure, 2)                                                                   \
    X(sdiv, read, 2)                                                                        \
    X(udiv, read, 2)                                                                        \
    X(srem, read, 2)                                                                        \
    X(urem, read, 2)                                                                        \
    X(bit_and, pure, 2)                                                                     \
    X(bit_or, pure, 2)                                                                      \
    X(bit_xor, pure, 2)                                                                     \
    X(shl, pure, 2)                                                                         \
    X(lshr, pure, 2)         /* shifts zeros in */                                          \
    X(ashr, pure, 2)         /* shifts the sign in */                                       \
    X(rotl, pure, 2)         /* of i32 and i64 */                                           \
    X(neg, pure, 1)                                                                         \
    X(bit_not, pure, 1)                                                                     \
    X(fadd, pure, 2)                                                                        \
    X(fsub, pure, 2)                                                                        \
    X(fmul, pure, 2)                                                                        \
    X(fdiv, pure, 2)                                                                        \
    X(fneg, pure, 1)                                                                        \
    X(sqrt, pure, 1)                                                                        \
    X(compare, pure, 2)      /* 0 or 1; for vectors, lanes of no or all bits */             \
    X(select, pure, 3)       /* result of a compare, if true, if false */                   \
    X(truncate, pure, 1)                                                                    \
    X(zero_extend, pure, 1)  /* of a vector: the lower half, to lanes twice as wide */      \
    X(sign_extend, pure, 1)                                                                 \
    X(float_resize, pure, 1)                                                                \
    X(signed_to_float, pure, 1)   /* from i32 or i64 */                                     \
    X(unsigned_to_float, pure, 1) /* from i64 */                                            \
    X(float_to_signed, pure, 1)   /* to i32 or i64: truncates, saturates, NaN gives 0 */    \
    X(float_to_unsigned, pure, 1) /* to i64, likewise */                                    \
    X(bitcast, pure, 1)                                                                     \
    X(hold, pure, 1)           /* leaf: the same value, but made here and kept */           \
    X(splat, pure, 1)          /* scalar: a vector with it in every lane */                 \
    X(lane_numbers, pure, 0)   /* the vector 0, 1, 2, ... */                                \
    X(first_lane, pure, 1)     /* vector */                                                 \
    X(lanes_down, pure, 1)     /* vector [n]: its second n bytes, then anything */          \
    X(narrow_pair, pure, 2)    /* low, high: the truncated lanes of both */                 \
    X(thread_address, pure, 0) /* [SymbolId]: of this thread's copy */                      \
    X(frame_address, pure, 0)  /* where the caller's frame and the return address are */    \
    X(load, read, 1)           /* address [offset] */                                       \
    X(store, effect, 2)        /* address, value [offset] */                                \
    X(copy, effect, 2)         /* to, from [size]: the same or disjoint bytes */            \
    X(zero, effect, 1)         /* address [size] */                                         \
    X(atomic_load, effect, 1)  /* address; all atomics are sequentially consistent */       \
    X(atomic_store, effect, 2) /* address, value */                                         \
    X(atomic_add, effect, 2)   /* address, value: the old value */                          \
    X(atomic_swap, effect, 2)  /* address, value: the old value */                          \
    X(atomic_compare_swap, effect, 3) /* address, expected, desired: the old value */       \
    X(call, effect, any_count)        /* callee, a value for each part [CallId] */          \
    X(fail_if, effect, any_count)     /* condition, operands [SymbolId of the handler] */   \
    X(debug_trap, effect, 0)                                                                \
    X(jump, terminator, any_count)    /* a value for each phi of the successor */           \
    X(branch, terminator, 1)          /* condition; successors: if true, if false */        \
    X(switch_on, terminator, 1)       /* value [SwitchId]; successor 0 is the default */    \
    X(ret, terminator, any_count)     /* a value for each part of the result */             \
    X(trap, terminator, 0)
// clang-format on

enum class Op : uint8_t {
#define BC_IR_OP(name, role, inputs) name,
    BC_IR_OPS(BC_IR_OP)
#undef BC_IR_OP
};

struct OpInfo {
    std::string_view name;
    Role role;
    uint8_t input_count;
};

inline constexpr std::array op_table = {
#define BC_IR_OP(name, role, inputs) OpInfo{#name, Role::role, inputs},
    BC_IR_OPS(BC_IR_OP)
#undef BC_IR_OP
};

constexpr const OpInfo& info_of(Op op) {
    return op_table[static_cast<unsigned>(op)];
}

constexpr bool is_division(Op op) {
    return op >= Op::sdiv && op <= Op::urem;
}

constexpr bool is_shift(Op op) {
    return op >= Op::shl && op <= Op::rotl;
}

constexpr bool is_extension(Op op) {
    return op == Op::zero_extend || op == Op::sign_extend;
}

// Of integers.
constexpr bool is_resize(Op op) {
    return op == Op::truncate || is_extension(op);
}

constexpr bool is_load_or_store(Op op) {
    return op == Op::load || op == Op::store;
}

constexpr bool is_atomic(Op op) {
    return op >= Op::atomic_load && op <= Op::atomic_compare_swap;
}

// Of integers. These are associative too.
constexpr bool is_commutative(Op op) {
    return op == Op::add || op == Op::mul || (op >= Op::bit_and && op <= Op::bit_xor);
}

// For a commutative operation, the operand that changes nothing.
constexpr int64_t identity_of(Op op) {
    return op == Op::mul ? 1 : op == Op::bit_and ? -1 : 0;
}

// The first ten compare integers, signed or unsigned. Of those for floats, only `fne` holds when an
// operand is NaN. The functions below rely on the order: opposites stand in pairs.
// clang-format off
enum class Condition : uint8_t {
    eq, ne, slt, sge, sgt, sle, ult, uge, ugt, ule,
    feq, fne, flt, fge, fgt, fle,
};
// clang-format on

constexpr std::string_view name_of(Condition condition) {
    constexpr std::array<std::string_view, 16> names = {"eq",  "ne",  "slt", "sge", "sgt", "sle",
                                                        "ult", "uge", "ugt", "ule", "feq", "fne",
                                                        "flt", "fge", "fgt", "fle"};
    return names[static_cast<unsigned>(condition)];
}

constexpr bool is_float(Condition condition) {
    return condition >= Condition::feq;
}

// Of integers.
constexpr bool is_equality(Condition condition) {
    return condition <= Condition::ne;
}

// Of integers: "not equal", "at least" and "at most" each deny a plainer condition.
constexpr bool is_denial(Condition condition) {
    return static_cast<unsigned>(condition) % 2 != 0;
}

// NaN leaves the orderings of floats without an opposite.
constexpr bool has_opposite(Condition condition) {
    return condition <= Condition::fne;
}

constexpr Condition opposite(Condition condition) {
    return static_cast<Condition>(static_cast<unsigned>(condition) ^ 1U);
}

// The condition that says the same of the operands in the other order.
constexpr Condition mirrored(Condition condition) {
    using enum Condition;
    constexpr std::array table = {eq,  ne,  sgt, sle, slt, sge, ugt, ule,
                                  ult, uge, feq, fne, fgt, fle, flt, fge};
    return table[static_cast<unsigned>(condition)];
}

// Whether it is "less" or "at most".
constexpr bool is_less(Condition condition) {
    using enum Condition;
    return condition == slt || condition == sle || condition == ult || condition == ule ||
           condition == flt || condition == fle;
}

constexpr bool is_signed(Condition condition) {
    return condition >= Condition::slt && condition <= Condition::sle;
}

constexpr bool is_unsigned(Condition condition) {
    return condition >= Condition::ult && condition <= Condition::ule;
}

// The same ordering of integers, signed or not. Any other condition stays as it is.
constexpr Condition with_sign(Condition condition, bool has_sign) {
    if (has_sign ? !is_unsigned(condition) : !is_signed(condition)) return condition;
    constexpr int distance = static_cast<int>(Condition::ult) - static_cast<int>(Condition::slt);
    return static_cast<Condition>(static_cast<int>(condition) + (has_sign ? -distance : distance));
}

}  // namespace bc::ir
