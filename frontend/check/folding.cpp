#include "frontend/check/folding.h"

#include <bit>
#include <cmath>

#include "frontend/check/constants.h"

namespace bc::frontend {
namespace {

using syntax::BinaryOp;

double real_of(const Constant& constant) {
    return std::bit_cast<double>(constant.bits());
}

int64_t signed_of(const Constant& constant) {
    return static_cast<int64_t>(constant.bits());
}

template <typename T>
bool compare(BinaryOp op, T left, T right) {
    switch (op) {
        case BinaryOp::equal: return left == right;
        case BinaryOp::not_equal: return left != right;
        case BinaryOp::less: return left < right;
        case BinaryOp::less_equal: return left <= right;
        case BinaryOp::greater: return left > right;
        default: return left >= right;
    }
}

// A double has room to compute these for floats too, with no error from rounding twice.
double compute_real(BinaryOp op, double left, double right) {
    return op == BinaryOp::add        ? left + right
           : op == BinaryOp::subtract ? left - right
           : op == BinaryOp::multiply ? left * right
                                      : left / right;
}

uint64_t divide_signed(BinaryOp op, int64_t left, int64_t right) {
    if (right == -1) return op == BinaryOp::divide ? -static_cast<uint64_t>(left) : 0;
    return op == BinaryOp::divide ? left / right : left % right;
}

uint64_t compute_integer(BinaryOp op, const Constant& left, const Constant& right) {
    const Type& type = *left.type;
    const uint64_t a = left.bits();
    const uint64_t b = right.bits();
    const uint64_t count = b % type.bit_count();
    switch (op) {
        case BinaryOp::add: return a + b;
        case BinaryOp::subtract: return a - b;
        case BinaryOp::multiply: return a * b;
        case BinaryOp::bit_and: return a & b;
        case BinaryOp::bit_or: return a | b;
        case BinaryOp::bit_xor: return a ^ b;
        case BinaryOp::shift_left: return a << count;
        case BinaryOp::shift_right: return type.is_signed ? signed_of(left) >> count : a >> count;
        case BinaryOp::shift_right_zero: return zero_extend(a, type.bit_count()) >> count;
        default:
            if (type.is_signed) return divide_signed(op, signed_of(left), signed_of(right));
            return op == BinaryOp::divide ? a / b : a % b;
    }
}

// Different statics have different addresses, unless they are another program's.
Constant* compare_addresses(const Context& context, BinaryOp op, Address left, Address right) {
    if (left.base == right.base && is_comparison(op))
        return bool_constant(context, compare(op, left.offset, right.offset));
    const auto is_own_start = [](Address address) {
        return address.offset == 0 &&
               (!address.base || address.base->linkage != ir::Linkage::imported);
    };
    return is_equality(op) && is_own_start(left) && is_own_start(right)
               ? bool_constant(context, op == BinaryOp::not_equal)
               : nullptr;
}

uint64_t saturate(double value, const Type& to) {
    const unsigned value_bits = to.bit_count() - (to.is_signed ? 1 : 0);
    const double limit = std::ldexp(1., static_cast<int>(value_bits));
    const uint64_t highest = zero_extend(UINT64_MAX, value_bits);
    if (std::isnan(value)) return 0;
    if (value >= limit) return highest;
    if (!to.is_signed) return value <= 0 ? 0 : static_cast<uint64_t>(value);
    return value <= -limit ? ~highest : static_cast<int64_t>(value);
}

template <typename Integer>
double to_real(Integer value, const Type& to) {
    return to.size == 4 ? static_cast<float>(value) : static_cast<double>(value);
}

}  // namespace

Constant* fold_unary(const Context& context, syntax::UnaryOp op, const Constant& operand) {
    if (operand.value.base) return nullptr;
    if (operand.type->is(TypeKind::real))
        return real_constant(context, operand.type, -real_of(operand));
    if (op == syntax::UnaryOp::not_) return bool_constant(context, operand.bits() == 0);
    return integer_constant(context, operand.type,
                            op == syntax::UnaryOp::negate ? -operand.bits() : ~operand.bits());
}

Constant* fold_binary(const Context& context, BinaryOp op, const Constant& left,
                      const Constant& right) {
    const Type* type = left.type;
    if (left.value.base || right.value.base)
        return compare_addresses(context, op, left.value, right.value);
    if (type->is(TypeKind::real)) {
        return is_comparison(op)
                   ? bool_constant(context, compare(op, real_of(left), real_of(right)))
                   : real_constant(context, type, compute_real(op, real_of(left), real_of(right)));
    }
    if (!is_comparison(op))
        return integer_constant(context, type, compute_integer(op, left, right));
    return bool_constant(context, type->is_signed ? compare(op, signed_of(left), signed_of(right))
                                                  : compare(op, left.bits(), right.bits()));
}

Constant* fold_conversion(const Context& context, const Constant& operand, const Type* to) {
    const Type& from = *operand.type;
    if (to->is(TypeKind::boolean))
        return bool_constant(context, operand.value.base || operand.bits() != 0);
    if (operand.value.base)
        return to->size == 8 && !to->is(TypeKind::real) ? context.make<Constant>(to, operand.value)
                                                        : nullptr;
    if (from.is(TypeKind::real)) {
        return to->is(TypeKind::real)
                   ? real_constant(context, to, real_of(operand))
                   : integer_constant(context, to, saturate(real_of(operand), *to));
    }
    if (to->is(TypeKind::real)) {
        return real_constant(
            context, to,
            from.is_signed ? to_real(signed_of(operand), *to) : to_real(operand.bits(), *to));
    }
    return integer_constant(
        context, to,
        to->is_pointer() ? zero_extend(operand.bits(), from.bit_count()) : operand.bits());
}

}  // namespace bc::frontend
