#include "ir/opt/algebra/rules.h"

#include <bit>
#include <cmath>

#include "ir/opt/algebra/fold.h"

namespace bc::ir {
namespace {

// Within this, the inverse of a power of two is a normal f32.
constexpr int max_inverted_exponent = 120;
// Of a factor by which `(x + c) * factor` is multiplied out, for an address to absorb the constant.
constexpr unsigned max_spread_factor_bits = 16;

NodeId simplify_add(Algebra& algebra, NodeId x, NodeId y) {
    const Node left = algebra[x];
    const Node right = algebra[y];
    if (algebra.constant_of(y) == 0) return x;
    if (right.op == Op::neg) return algebra.binary(Op::sub, x, right.left());
    if (left.op == Op::neg && right.op != Op::constant)
        return algebra.binary(Op::sub, y, left.left());
    if (left.op == Op::sub && left.right() == y) return left.left();
    if (right.op == Op::sub && right.right() == x) return right.left();
    if (right.op == Op::constant) {
        if (left.op != Op::sub || !algebra.constant_of(left.left())) return {};
        return algebra.binary(Op::sub, algebra.binary(Op::add, left.left(), y), left.right());
    }
    const bool is_address = left.type == Type::i64;
    if (algebra.constant_in(x, Op::add) && (is_address || algebra.is_unshared(x))) {
        return algebra.binary(Op::add, algebra.binary(Op::add, left.left(), y), left.right());
    }
    if (algebra.constant_in(y, Op::add) && (is_address || algebra.is_unshared(y))) {
        return algebra.binary(Op::add, algebra.binary(Op::add, x, right.left()), right.right());
    }
    return {};
}

NodeId simplify_sub(Algebra& algebra, NodeId x, NodeId y) {
    const Node left = algebra[x];
    const Node right = algebra[y];
    if (x == y) return algebra.constant(left.type, 0);
    if (right.op == Op::constant) return algebra.binary(Op::add, x, algebra.unary(Op::neg, y));
    if (algebra.constant_of(x) == 0) return algebra.unary(Op::neg, y);
    if (right.op == Op::neg) return algebra.binary(Op::add, x, right.left());
    if (left.op == Op::add && left.left() == y) return left.right();
    if (left.op == Op::add && left.right() == y) return left.left();
    if (right.op == Op::add && right.left() == x) return algebra.unary(Op::neg, right.right());
    if (right.op == Op::sub && right.left() == x) return right.right();
    if (algebra.constant_in(x, Op::add) && algebra.constant_in(y, Op::add)) {
        return algebra.binary(Op::add, algebra.binary(Op::sub, left.left(), right.left()),
                              algebra.binary(Op::sub, left.right(), right.right()));
    }
    return {};
}

NodeId simplify_mul(Algebra& algebra, NodeId x, NodeId y) {
    const std::optional<int64_t> factor = algebra.constant_of(y);
    if (!factor) return {};
    const Node left = algebra[x];
    const uint64_t bits = static_cast<uint64_t>(*factor) & all_bits(left.type);
    if (*factor == -1) return algebra.unary(Op::neg, x);
    if (std::has_single_bit(bits)) return algebra.binary(Op::shl, x, std::countr_zero(bits));
    if (algebra.constant_in(x, Op::shl)) {
        return algebra.binary(Op::mul, left.left(), algebra.binary(Op::shl, y, left.right()));
    }
    if (algebra.constant_in(x, Op::add) && left.type == Type::i64 &&
        fits_signed(*factor, max_spread_factor_bits)) {
        return algebra.binary(Op::add, algebra.binary(Op::mul, left.left(), y),
                              algebra.binary(Op::mul, left.right(), y));
    }
    return {};
}

// Dividing by a power of two is multiplying by its inverse, exactly.
NodeId simplify_float(Algebra& algebra, Op op, NodeId x, NodeId y) {
    const Type type = algebra.type_of(x);
    if (algebra.constant_of(x) && !algebra.constant_of(y) && (op == Op::fadd || op == Op::fmul)) {
        return algebra.binary(op, y, x);
    }
    if (!algebra.constant_of(y)) return {};
    const double value = float_value(type, *algebra.constant_of(y));
    int exponent = 0;
    if (op == Op::fmul && value == 1) return x;
    if (op == Op::fmul && value == 2) return algebra.binary(Op::fadd, x, x);
    if (op == Op::fdiv && std::abs(std::frexp(value, &exponent)) == 0.5 &&
        std::abs(exponent) < max_inverted_exponent) {
        return algebra.binary(Op::fmul, x, float_bits(type, 1 / value));
    }
    return {};
}

// Orders the operands by age, with a constant last, and joins two constants.
NodeId reassociate(Algebra& algebra, Op op, NodeId x, NodeId y) {
    const auto rank = [&](NodeId id) { return algebra.constant_of(id) ? UINT32_MAX : id.index(); };
    if (rank(x) > rank(y)) return algebra.binary(op, y, x);
    if (!algebra.constant_of(y) || !algebra.constant_in(x, op)) return {};
    return algebra.binary(op, algebra[x].left(), algebra.binary(op, algebra[x].right(), y));
}

NodeId simplify_unary(Algebra& algebra, const Expression& expression) {
    const Node operand = algebra[expression.left()];
    switch (expression.op) {
        case Op::neg:
            if (operand.op == Op::sub)
                return algebra.binary(Op::sub, operand.right(), operand.left());
            [[fallthrough]];
        case Op::bit_not:
        case Op::fneg:
        case Op::bitcast: return operand.op == expression.op ? operand.left() : NodeId();
        case Op::unsigned_to_float:
            if (!algebra.range(expression.left()).is_natural()) return {};
            return algebra.make(Op::signed_to_float, expression.type, expression.left());
        case Op::signed_to_float: {
            if (operand.type != Type::i64 || !is_extension(operand.op) ||
                !algebra.range(expression.left()).fits(Type::i32)) {
                return {};
            }
            return algebra.make(Op::signed_to_float, expression.type,
                                algebra.make(Op::truncate, Type::i32, expression.left()));
        }
        default: return {};
    }
}

}  // namespace

NodeId apply_rules(Algebra& algebra, const Expression& expression) {
    const Op op = expression.op;
    const auto [x, y, z] = expression.in;
    if (is_commutative(op)) {
        if (const NodeId id = reassociate(algebra, op, x, y)) return id;
    }
    if (is_division(op)) return simplify_division(algebra, op, x, y);
    if (is_shift(op)) return simplify_shift(algebra, op, x, y);
    switch (op) {
        case Op::add: return simplify_add(algebra, x, y);
        case Op::sub: return simplify_sub(algebra, x, y);
        case Op::mul: return simplify_mul(algebra, x, y);
        case Op::bit_and: return simplify_and(algebra, x, y);
        case Op::bit_or: return simplify_or(algebra, x, y);
        case Op::bit_xor: return simplify_xor(algebra, x, y);
        case Op::fadd:
        case Op::fmul:
        case Op::fdiv: return simplify_float(algebra, op, x, y);
        case Op::compare: return simplify_compare(algebra, expression.condition, x, y);
        case Op::select: return simplify_select(algebra, x, y, z);
        case Op::truncate: return simplify_truncate(algebra, expression.type, x);
        case Op::zero_extend:
        case Op::sign_extend: return simplify_extend(algebra, op, expression.type, x);
        default: return simplify_unary(algebra, expression);
    }
}

}  // namespace bc::ir
