#include "ir/opt/algebra/fold.h"

#include <bit>
#include <cmath>

#include "support/bits.h"

namespace bc::ir {
namespace {

std::optional<uint64_t> divide(Op op, unsigned bits, int64_t left, int64_t right) {
    if (right == 0) return std::nullopt;
    const uint64_t a = zero_extend(static_cast<uint64_t>(left), bits);
    const uint64_t b = zero_extend(static_cast<uint64_t>(right), bits);
    switch (op) {
        case Op::udiv: return a / b;
        case Op::urem: return a % b;
        case Op::sdiv: return right == -1 ? -a : static_cast<uint64_t>(left / right);
        default: return right == -1 ? 0 : static_cast<uint64_t>(left % right);
    }
}

uint64_t saturate(Op op, unsigned bits, double value) {
    if (std::isnan(value)) return 0;
    if (op == Op::float_to_unsigned) {
        if (value <= 0) return 0;
        return value >= 0x1p64 ? UINT64_MAX : static_cast<uint64_t>(value);
    }
    const uint64_t limit = uint64_t{1} << (bits - 1);
    if (value >= static_cast<double>(limit)) return limit - 1;
    if (value <= -static_cast<double>(limit)) return limit;
    return static_cast<uint64_t>(static_cast<int64_t>(value));
}

std::optional<uint64_t> fold_integer(Op op, Type input_type, unsigned bits, int64_t left,
                                     int64_t right) {
    const uint64_t a = zero_extend(static_cast<uint64_t>(left), bits_of(input_type));
    const auto b = static_cast<uint64_t>(right);
    const uint64_t count = b % bits;
    if (is_division(op)) return divide(op, bits, left, right);
    switch (op) {
        case Op::add: return a + b;
        case Op::sub: return a - b;
        case Op::mul: return a * b;
        case Op::smul_high: return static_cast<uint64_t>(__int128_t{left} * right >> 64);
        case Op::umul_high: return static_cast<uint64_t>(__uint128_t{a} * b >> 64);
        case Op::bit_and: return a & b;
        case Op::bit_or: return a | b;
        case Op::bit_xor: return a ^ b;
        case Op::shl: return a << count;
        case Op::lshr: return a >> count;
        case Op::ashr: return static_cast<uint64_t>(left >> count);
        case Op::rotl: return a << count | a >> (-count % bits);
        case Op::neg: return -a;
        case Op::bit_not: return ~a;
        case Op::truncate:
        case Op::zero_extend: return a;
        case Op::sign_extend: return static_cast<uint64_t>(left);
        case Op::float_to_signed:
        case Op::float_to_unsigned: return saturate(op, bits, float_value(input_type, left));
        default: return std::nullopt;
    }
}

// A double has enough digits that rounding these twice gives the right f32.
double fold_float(Op op, Type type, Type input_type, int64_t left, int64_t right) {
    const auto round = [&](auto integer) {
        return type == Type::f32 ? double{static_cast<float>(integer)}
                                 : static_cast<double>(integer);
    };
    const double a = float_value(input_type, left);
    const double b = float_value(input_type, right);
    switch (op) {
        case Op::fadd: return a + b;
        case Op::fsub: return a - b;
        case Op::fmul: return a * b;
        case Op::fdiv: return a / b;
        case Op::fneg: return -a;
        case Op::sqrt: return std::sqrt(a);
        case Op::float_resize: return a;
        case Op::signed_to_float: return round(left);
        case Op::unsigned_to_float: return round(static_cast<uint64_t>(left));
        default: return NAN;
    }
}

}  // namespace

std::optional<int64_t> fold(Op op, Type type, Type input_type, int64_t left, int64_t right) {
    if (op == Op::bitcast) return left;
    if (is_float(type)) {
        const double result = fold_float(op, type, input_type, left, right);
        if (std::isnan(result)) return std::nullopt;
        return float_bits(type, result);
    }
    const std::optional<uint64_t> result = fold_integer(op, input_type, bits_of(type), left, right);
    if (!result) return std::nullopt;
    return sign_extend(*result, bits_of(type));
}

// Extending the sign keeps the unsigned order too.
bool holds(Condition condition, Type type, int64_t left, int64_t right) {
    const auto a = static_cast<uint64_t>(left);
    const auto b = static_cast<uint64_t>(right);
    const double x = float_value(type, left);
    const double y = float_value(type, right);
    switch (condition) {
        case Condition::eq: return a == b;
        case Condition::slt: return left < right;
        case Condition::sgt: return left > right;
        case Condition::ult: return a < b;
        case Condition::ugt: return a > b;
        case Condition::feq: return x == y;
        case Condition::flt: return x < y;
        case Condition::fge: return x >= y;
        case Condition::fgt: return x > y;
        case Condition::fle: return x <= y;
        default: return !holds(opposite(condition), type, left, right);
    }
}

double float_value(Type type, int64_t bits) {
    if (type == Type::f32) return std::bit_cast<float>(static_cast<int32_t>(bits));
    return std::bit_cast<double>(bits);
}

int64_t float_bits(Type type, double value) {
    if (type == Type::f32) return std::bit_cast<int32_t>(static_cast<float>(value));
    return std::bit_cast<int64_t>(value);
}

}  // namespace bc::ir
