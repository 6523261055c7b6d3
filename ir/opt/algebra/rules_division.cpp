// Division by a constant d is multiplication by m = 2^s / d + 1 and a shift by s. That is exact for
// all x up to n if the excess m * d - 2^s, times n, is less than 2^s.

#include <bit>

#include "ir/opt/algebra/rules.h"

namespace bc::ir {
namespace {

using WideUnsigned = __uint128_t;

struct Reciprocal {
    WideUnsigned factor = 0;
    int shift = 0;
};

// With the smallest shift from `shift` on. `divisor` is below 2^63, and no power of two.
Reciprocal reciprocal_of(uint64_t divisor, uint64_t largest, int shift) {
    for (;; ++shift) {
        const WideUnsigned power = WideUnsigned{1} << shift;
        const WideUnsigned factor = power / divisor + 1;
        if ((factor * divisor - power) * largest < power) return {factor, shift};
    }
}

NodeId unsigned_quotient(Algebra& algebra, NodeId x, uint64_t divisor) {
    const Range range = algebra.range(x);
    const uint64_t largest = range.is_natural() ? static_cast<uint64_t>(range.max) : range.bits;
    const NodeId wide = algebra.resize(x, Type::i64, Op::zero_extend);
    const Reciprocal small = reciprocal_of(divisor, largest, 0);
    if (small.shift < 64 && small.factor * largest <= UINT64_MAX) {
        const NodeId product = algebra.binary(Op::mul, wide, static_cast<int64_t>(small.factor));
        return algebra.binary(Op::lshr, product, small.shift);
    }
    const auto [factor, shift] = reciprocal_of(divisor, largest, 64);
    const NodeId high = algebra.binary(Op::umul_high, wide, static_cast<int64_t>(factor));
    if (factor <= UINT64_MAX) return algebra.binary(Op::lshr, high, shift - 64);
    // The factor's 65th bit adds x, which is halved first so that the sum fits.
    const NodeId half = algebra.binary(Op::lshr, algebra.binary(Op::sub, wide, high), 1);
    return algebra.binary(Op::lshr, algebra.binary(Op::add, half, high), shift - 65);
}

// The product rounds down, so a negative x needs one more.
NodeId signed_quotient(Algebra& algebra, NodeId x, uint64_t divisor) {
    const Type type = algebra.type_of(x);
    const int bits = static_cast<int>(bits_of(type));
    if (std::has_single_bit(divisor)) {
        const int shift = std::countr_zero(divisor);
        const NodeId sign = shift == 1 ? x : algebra.binary(Op::ashr, x, bits - 1);
        const NodeId rounding = algebra.binary(Op::lshr, sign, bits - shift);
        return algebra.binary(Op::ashr, algebra.binary(Op::add, x, rounding), shift);
    }
    const auto [factor, shift] =
        reciprocal_of(divisor, uint64_t{1} << (bits - 1), bits == 64 ? 64 : 0);
    NodeId floor;
    if (type == Type::i64) {
        NodeId high = algebra.binary(Op::smul_high, x, static_cast<int64_t>(factor));
        if (factor > INT64_MAX) high = algebra.binary(Op::add, high, x);
        floor = algebra.binary(Op::ashr, high, shift - 64);
    } else {
        const NodeId wide = algebra.make(Op::sign_extend, Type::i64, x);
        const NodeId product = algebra.binary(Op::mul, wide, static_cast<int64_t>(factor));
        floor = algebra.make(Op::truncate, type, algebra.binary(Op::ashr, product, shift));
    }
    return algebra.binary(Op::add, floor, algebra.binary(Op::lshr, x, bits - 1));
}

NodeId quotient_of(Algebra& algebra, bool has_sign, NodeId x, int64_t divisor) {
    const Type type = algebra.type_of(x);
    const auto bits = static_cast<uint64_t>(divisor);
    if (has_sign) {
        const NodeId quotient = signed_quotient(algebra, x, divisor < 0 ? -bits : bits);
        return divisor < 0 ? algebra.unary(Op::neg, quotient) : quotient;
    }
    const NodeId quotient = divisor < 0 ? algebra.compare(Condition::uge, x, divisor)
                                        : unsigned_quotient(algebra, x, bits);
    return algebra.resize(quotient, type, Op::zero_extend);
}

}  // namespace

NodeId simplify_division(Algebra& algebra, Op op, NodeId x, NodeId y) {
    const bool has_sign = op == Op::sdiv || op == Op::srem;
    const bool is_remainder = op == Op::srem || op == Op::urem;
    const Type type = algebra.type_of(x);
    const Range dividend = algebra.range(x);
    if (dividend.is_natural() && algebra.range(y).is_natural()) {
        if (has_sign) return algebra.binary(is_remainder ? Op::urem : Op::udiv, x, y);
        if (dividend.max < algebra.range(y).min)
            return is_remainder ? x : algebra.constant(type, 0);
    }
    const int64_t divisor = algebra.constant_of(y).value_or(0);
    if (divisor == 0) return {};
    if (divisor == 1 || (divisor == -1 && has_sign)) {
        return is_remainder ? algebra.constant(type, 0) : algebra.binary(Op::mul, x, y);
    }
    const uint64_t bits = static_cast<uint64_t>(divisor) & all_bits(type);
    if (!has_sign && std::has_single_bit(bits)) {
        return is_remainder ? algebra.binary(Op::bit_and, x, static_cast<int64_t>(bits - 1))
                            : algebra.binary(Op::lshr, x, std::countr_zero(bits));
    }
    // With nothing left over, there is nothing to round.
    if (divisor > 0 && std::has_single_bit(bits) && (dividend.bits & (bits - 1)) == 0) {
        return is_remainder ? algebra.constant(type, 0)
                            : algebra.binary(Op::ashr, x, std::countr_zero(bits));
    }
    if (!algebra.expands_division()) return {};
    const NodeId quotient = quotient_of(algebra, has_sign, x, divisor);
    if (!is_remainder) return quotient;
    return algebra.binary(Op::sub, x, algebra.binary(Op::mul, quotient, y));
}

}  // namespace bc::ir
