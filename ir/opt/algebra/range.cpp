#include "ir/opt/algebra/range.h"

#include <algorithm>
#include <bit>

namespace bc::ir {
namespace {

using Wide = __int128_t;

uint64_t bits_up_to(uint64_t value) {
    return value == 0 ? 0 : UINT64_MAX >> std::countl_zero(value);
}

Range with_low_zeros(Type type, const Range& range, int count) {
    return range.narrowed_by(Range::with_bits(type, count >= 64 ? 0 : UINT64_MAX << count));
}

Range product(Type type, const Range& left, const Range& right) {
    const auto [min, max] = std::minmax({Wide{left.min} * right.min, Wide{left.min} * right.max,
                                         Wide{left.max} * right.min, Wide{left.max} * right.max});
    return with_low_zeros(type, Range::between(type, min, max),
                          std::countr_zero(left.bits) + std::countr_zero(right.bits));
}

Range shifted(Op op, Type type, const Range& value, const Range& count) {
    if (!count.is_exact()) {
        const bool shrinks = (op == Op::lshr || op == Op::ashr) && value.is_natural();
        return shrinks ? Range::between(type, 0, value.max) : Range::of(type);
    }
    const unsigned by = static_cast<unsigned>(count.min) % bits_of(type);
    if (op == Op::shl) {
        return Range::between(type, Wide{value.min} << by, Wide{value.max} << by)
            .narrowed_by(Range::with_bits(type, value.bits << by));
    }
    const Range signed_result = Range::between(type, value.min >> by, value.max >> by);
    const Range unsigned_result = Range::with_bits(type, value.bits >> by);
    if (value.is_natural()) return signed_result.narrowed_by(unsigned_result);
    return op == Op::ashr ? signed_result : unsigned_result;
}

Range divided(Op op, Type type, const Range& left, const Range& right) {
    if (!right.is_natural() || right.max == 0) return Range::of(type);
    const int64_t least = std::max<int64_t>(right.min, 1);
    const uint64_t most = left.is_natural() ? static_cast<uint64_t>(left.max) : all_bits(type);
    switch (op) {
        case Op::sdiv:
            return Range::between(type, std::min<int64_t>(left.min / least, 0),
                                  std::max<int64_t>(left.max / least, 0));
        case Op::udiv: return Range::between(type, 0, most / static_cast<uint64_t>(least));
        case Op::srem:
            return Range::between(type, std::clamp<int64_t>(left.min, 1 - right.max, 0),
                                  std::clamp<int64_t>(left.max, 0, right.max - 1));
        default: return Range::between(type, 0, std::min<Wide>(most, right.max - 1));
    }
}

// Unsigned order is signed order among numbers of one sign.
std::optional<Condition> as_signed(Condition condition, const Range& left, const Range& right) {
    if (!is_unsigned(condition)) return condition;
    if (!left.is_natural() || !right.is_natural()) return std::nullopt;
    return with_sign(condition, true);
}

}  // namespace

Range Range::between(Type type, Wide min, Wide max) {
    if (min < smallest_of(type) || max > largest_of(type) || min > max) return of(type);
    if (min == max) return exactly(type, static_cast<int64_t>(min));
    return {static_cast<int64_t>(min), static_cast<int64_t>(max),
            min >= 0 ? bits_up_to(static_cast<uint64_t>(max)) : all_bits(type)};
}

Range Range::with_bits(Type type, uint64_t bits) {
    bits &= all_bits(type);
    const auto positive = static_cast<int64_t>(bits) & largest_of(type);
    return {static_cast<uint64_t>(positive) == bits ? 0 : smallest_of(type), positive, bits};
}

Range Range::narrowed_by(const Range& other) const {
    Range both = {std::max(min, other.min), std::min(max, other.max), bits & other.bits};
    if (both.is_natural()) both.bits &= bits_up_to(static_cast<uint64_t>(both.max));
    return both.min <= both.max ? both : *this;
}

Range Range::joined_with(const Range& other) const {
    return {std::min(min, other.min), std::max(max, other.max), bits | other.bits};
}

Range range_of(Op op, Type type, Type input_type, const Range& left, const Range& right) {
    const int low_zeros = std::countr_zero(left.bits | right.bits);
    if (is_division(op)) return divided(op, type, left, right);
    switch (op) {
        case Op::add:
            return with_low_zeros(
                type, Range::between(type, Wide{left.min} + right.min, Wide{left.max} + right.max),
                low_zeros);
        case Op::sub:
            return with_low_zeros(
                type, Range::between(type, Wide{left.min} - right.max, Wide{left.max} - right.min),
                low_zeros);
        case Op::neg: return Range::between(type, -Wide{left.max}, -Wide{left.min});
        case Op::mul: return product(type, left, right);
        case Op::bit_and: return Range::with_bits(type, left.bits & right.bits);
        case Op::bit_or:
        case Op::bit_xor: return Range::with_bits(type, left.bits | right.bits);
        case Op::shl:
        case Op::lshr:
        case Op::ashr: return shifted(op, type, left, right);
        case Op::truncate:
            return Range::between(type, left.min, left.max)
                .narrowed_by(Range::with_bits(type, left.bits));
        case Op::zero_extend:
            return left.is_natural() ? left
                                     : Range::with_bits(type, left.bits & all_bits(input_type));
        case Op::sign_extend:
            return left.is_natural() ? left : Range::between(type, left.min, left.max);
        default: return Range::of(type);
    }
}

bool adds_without_wrapping(Type type, const Range& left, const Range& right) {
    return Wide{left.min} + right.min >= smallest_of(type) &&
           Wide{left.max} + right.max <= largest_of(type);
}

std::optional<bool> decide(Condition condition, const Range& left, const Range& right) {
    using enum Condition;
    if (is_denial(condition)) {
        const std::optional<bool> contrary = decide(opposite(condition), left, right);
        return contrary ? std::optional(!*contrary) : std::nullopt;
    }
    if (condition == sgt || condition == ugt) return decide(mirrored(condition), right, left);
    if (condition == eq) {
        const bool lacks_bits = right.is_exact() && (right.bits & ~left.bits) != 0;
        if (left.max < right.min || right.max < left.min || lacks_bits) return false;
        return left.is_exact() && right.is_exact() ? std::optional(true) : std::nullopt;
    }
    if (condition == ult && right.bits == 0) return false;
    if (!as_signed(condition, left, right)) return std::nullopt;
    if (left.max < right.min) return true;
    return left.min >= right.max ? std::optional(false) : std::nullopt;
}

Range assuming(Condition condition, Type type, const Range& left, const Range& right) {
    using enum Condition;
    const auto within = [&](Wide min, Wide max) {
        return left.narrowed_by(Range::between(type, min, max));
    };
    if (right.is_natural() && (condition == ult || condition == ule)) {
        return within(0, right.max - (condition == ult ? 1 : 0));
    }
    const std::optional<Condition> order = as_signed(condition, left, right);
    if (!order) return left;
    switch (*order) {
        case eq: return left.narrowed_by(right);
        case ne:
            if (!right.is_exact()) return left;
            return within(Wide{left.min} + (left.min == right.min ? 1 : 0),
                          Wide{left.max} - (left.max == right.min ? 1 : 0));
        case slt: return within(left.min, Wide{right.max} - 1);
        case sle: return within(left.min, right.max);
        case sgt: return within(Wide{right.min} + 1, left.max);
        case sge: return within(right.min, left.max);
        default: return left;
    }
}

}  // namespace bc::ir
