#include "ir/opt/algebra/rules.h"

namespace bc::ir {
namespace {

constexpr int max_unpacking_depth = 8;
// Of a count by which `(x + c) << count` is multiplied out.
constexpr int64_t max_spread_shift = 15;

// A simpler value with the same bits under the mask. This takes packed fields apart again.
NodeId keeping(Algebra& algebra, NodeId x, uint64_t mask, int depth = 0) {
    const Node node = algebra[x];
    if (depth == max_unpacking_depth) return x;
    if (node.op == Op::bit_or || node.op == Op::bit_xor) {
        const auto is_clear = [&](NodeId id) { return (algebra.range(id).bits & mask) == 0; };
        if (is_clear(node.right())) return keeping(algebra, node.left(), mask, depth + 1);
        if (is_clear(node.left())) return keeping(algebra, node.right(), mask, depth + 1);
    }
    const std::optional<int64_t> inner = algebra.constant_in(x, Op::bit_and);
    if (inner && (mask & ~static_cast<uint64_t>(*inner)) == 0) {
        return keeping(algebra, node.left(), mask, depth + 1);
    }
    return x;
}

// (x << n) | (x >> (width - n)). With a count that may be 0, only `or` is right.
NodeId match_rotation(Algebra& algebra, NodeId x, NodeId y, bool is_or) {
    if (algebra.op_of(x) != Op::shl) std::swap(x, y);
    const Node up = algebra[x];
    const Node down = algebra[y];
    if (up.op != Op::shl || down.op != Op::lshr || up.left() != down.left() ||
        up.type < Type::i32) {
        return {};
    }
    const int64_t width = bits_of(up.type);
    const auto complements = [&](NodeId count, NodeId other) {
        const Node node = algebra[count];
        if (node.op == Op::constant) return algebra.constant_of(other) == width - node.immediate;
        return is_or && node.op == Op::neg && node.left() == other;
    };
    if (!complements(up.right(), down.right()) && !complements(down.right(), up.right())) return {};
    return algebra.binary(Op::rotl, up.left(), up.right());
}

// (a & b) op (a & c) is a & (b op c).
NodeId factor_out_and(Algebra& algebra, Op op, NodeId x, NodeId y) {
    const Node left = algebra[x];
    const Node right = algebra[y];
    if (left.op != Op::bit_and || right.op != Op::bit_and || !algebra.is_unshared(x) ||
        !algebra.is_unshared(y)) {
        return {};
    }
    for (const size_t i : {0U, 1U}) {
        for (const size_t j : {0U, 1U}) {
            if (left.in[i] != right.in[j]) continue;
            return algebra.binary(Op::bit_and, left.in[i],
                                  algebra.binary(op, left.in[1 - i], right.in[1 - j]));
        }
    }
    return {};
}

// Only the low bits of a count matter.
NodeId reduced_count(Algebra& algebra, NodeId count) {
    const Node node = algebra[count];
    const int64_t mask = bits_of(node.type) - 1;
    if (node.op == Op::constant) return algebra.constant(node.type, node.immediate & mask);
    if (node.op == Op::sub && (algebra.constant_of(node.left()).value_or(1) & mask) == 0) {
        return algebra.unary(Op::neg, node.right());
    }
    return keeping(algebra, count, static_cast<uint64_t>(mask));
}

NodeId simplify_double_shift(Algebra& algebra, Op op, const Node& inner, int64_t first,
                             int64_t second) {
    const int64_t width = bits_of(inner.type);
    if (inner.op == op && op == Op::rotl) return algebra.binary(op, inner.left(), first + second);
    if (inner.op == op) {
        if (first + second >= width && op != Op::ashr) return algebra.constant(inner.type, 0);
        return algebra.binary(op, inner.left(), std::min(first + second, width - 1));
    }
    if (inner.op == Op::shl && op == Op::lshr) {
        const uint64_t kept = all_bits(inner.type) >> first;
        if (first != second && (algebra.range(inner.left()).bits & ~kept) != 0) return {};
        const NodeId low = algebra.binary(Op::bit_and, inner.left(), static_cast<int64_t>(kept));
        return algebra.binary(first > second ? Op::shl : Op::lshr, low, std::abs(first - second));
    }
    if (op == Op::shl && first == second && (inner.op == Op::lshr || inner.op == Op::ashr)) {
        return algebra.binary(Op::bit_and, inner.left(), static_cast<int64_t>(UINT64_MAX << first));
    }
    return {};
}

}  // namespace

NodeId simplify_and(Algebra& algebra, NodeId x, NodeId y) {
    if (x == y) return x;
    const std::optional<int64_t> constant = algebra.constant_of(y);
    if (!constant) return merge_range_tests(algebra, Op::bit_and, x, y);
    const uint64_t mask = static_cast<uint64_t>(*constant) & all_bits(algebra.type_of(x));
    if ((algebra.range(x).bits & ~mask) == 0) return x;
    const NodeId kept = keeping(algebra, x, mask);
    return kept == x ? NodeId() : algebra.binary(Op::bit_and, kept, y);
}

NodeId simplify_or(Algebra& algebra, NodeId x, NodeId y) {
    if (x == y || algebra.constant_of(y) == 0) return x;
    if (algebra.constant_of(y) == -1) return y;
    if (const NodeId id = match_rotation(algebra, x, y, true)) return id;
    if (const NodeId id = merge_range_tests(algebra, Op::bit_or, x, y)) return id;
    return factor_out_and(algebra, Op::bit_or, x, y);
}

NodeId simplify_xor(Algebra& algebra, NodeId x, NodeId y) {
    const Node left = algebra[x];
    const Node right = algebra[y];
    if (x == y) return algebra.constant(left.type, 0);
    if (algebra.constant_of(y) == 0) return x;
    if (algebra.constant_of(y) == -1) return algebra.unary(Op::bit_not, x);
    if (algebra.constant_of(y) == 1 && left.op == Op::compare && has_opposite(left.condition)) {
        return algebra.compare(opposite(left.condition), left.left(), left.right());
    }
    if (right.op == Op::bit_xor && right.left() == x) return right.right();
    if (right.op == Op::bit_xor && right.right() == x) return right.left();
    if (const NodeId id = match_rotation(algebra, x, y, false)) return id;
    return factor_out_and(algebra, Op::bit_xor, x, y);
}

NodeId simplify_shift(Algebra& algebra, Op op, NodeId x, NodeId count) {
    if (const NodeId reduced = reduced_count(algebra, count); reduced != count) {
        return algebra.binary(op, x, reduced);
    }
    if (op == Op::ashr && algebra.range(x).is_natural()) return algebra.binary(Op::lshr, x, count);
    const std::optional<int64_t> amount = algebra.constant_of(count);
    if (!amount) return {};
    if (*amount == 0) return x;
    const Node value = algebra[x];
    if (is_shift(value.op) && algebra.constant_of(value.right())) {
        return simplify_double_shift(algebra, op, value, *algebra.constant_of(value.right()),
                                     *amount);
    }
    if (op == Op::shl && algebra.constant_in(x, Op::mul)) {
        return algebra.binary(Op::mul, value.left(), algebra.binary(op, value.right(), count));
    }
    // The constant then ends up in the offset of an address.
    if (op == Op::shl && value.type == Type::i64 && *amount <= max_spread_shift &&
        algebra.constant_in(x, Op::add)) {
        return algebra.binary(Op::add, algebra.binary(op, value.left(), count),
                              algebra.binary(op, value.right(), count));
    }
    if (op != Op::lshr) return {};
    const NodeId kept = keeping(algebra, x, all_bits(value.type) & UINT64_MAX << *amount);
    return kept == x ? NodeId() : algebra.binary(op, kept, count);
}

NodeId simplify_truncate(Algebra& algebra, Type to, NodeId x) {
    const Node node = algebra[x];
    if (is_resize(node.op)) return algebra.resize(node.left(), to, node.op);
    if (const NodeId kept = keeping(algebra, x, all_bits(to)); kept != x) {
        return algebra.make(Op::truncate, to, kept);
    }
    if (const std::optional<int64_t> amount = algebra.constant_in(x, Op::lshr)) {
        const NodeId kept = keeping(algebra, node.left(), all_bits(to) << *amount);
        if (kept == node.left()) return {};
        return algebra.make(Op::truncate, to, algebra.binary(Op::lshr, kept, node.right()));
    }
    // Arithmetic on values that were only just extended can stay narrow.
    const auto is_narrow = [&](NodeId id) {
        const Node operand = algebra[id];
        return operand.op == Op::constant ||
               (is_extension(operand.op) && algebra.type_of(operand.left()) == to);
    };
    if ((is_commutative(node.op) || node.op == Op::sub) && algebra.is_unshared(x) &&
        is_narrow(node.left()) && is_narrow(node.right())) {
        const NodeId left = algebra.make(Op::truncate, to, node.left());
        return algebra.binary(node.op, left, algebra.make(Op::truncate, to, node.right()));
    }
    return {};
}

NodeId simplify_extend(Algebra& algebra, Op op, Type to, NodeId x) {
    const Node node = algebra[x];
    const bool is_natural = algebra.range(x).is_natural();
    if (op == Op::sign_extend && is_natural) return algebra.make(Op::zero_extend, to, x);
    if (node.op == op) return algebra.make(op, to, node.left());
    const bool keeps_value = op == Op::sign_extend || is_natural;
    if (node.op == Op::truncate) {
        const Range whole = algebra.range(node.left());
        const bool is_lossless = op == Op::sign_extend ? whole.fits(node.type)
                                                       : (whole.bits & ~all_bits(node.type)) == 0;
        if (is_lossless) return algebra.resize(node.left(), to, op);
    }
    const std::optional<int64_t> term = algebra.constant_in(x, Op::add);
    if (term && to == Type::i64 && keeps_value && algebra.range(node.left()).is_natural() &&
        adds_without_wrapping(node.type, algebra.range(node.left()), algebra.range(node.right()))) {
        return algebra.binary(Op::add, algebra.make(Op::zero_extend, to, node.left()), *term);
    }
    return {};
}

}  // namespace bc::ir
