#include <algorithm>
#include <bit>

#include "ir/opt/algebra/rules.h"

namespace bc::ir {
namespace {

// Compares values as they were before they were extended.
NodeId compare_unextended(Algebra& algebra, Condition condition, NodeId x, NodeId y) {
    const Node left = algebra[x];
    if (!is_extension(left.op)) return {};
    const Type narrow = algebra.type_of(left.left());

    const Range both = algebra.range(x).joined_with(algebra.range(y));
    if (!both.fits(narrow)) {
        if ((both.bits & ~all_bits(narrow)) != 0) return {};
        condition = with_sign(condition, false);
    }
    return algebra.compare(condition, left.left(), algebra.make(Op::truncate, narrow, y));
}

NodeId simplify_equality(Algebra& algebra, Condition condition, NodeId x, NodeId y) {
    const Node left = algebra[x];
    const int64_t value = *algebra.constant_of(y);
    if (left.type == Type::i8 && algebra.range(x).is_truth()) {
        const bool is_same = (condition == Condition::eq) == (value == 1);
        return is_same ? x : algebra.binary(Op::bit_xor, x, 1);
    }
    // The address of a variable or of a function is never null.
    if (value == 0 && (left.op == Op::slot || left.op == Op::symbol)) {
        return algebra.constant(Type::i8, condition == Condition::ne ? 1 : 0);
    }
    if (value == 0 && (left.op == Op::sub || left.op == Op::bit_xor) && algebra.is_unshared(x)) {
        return algebra.compare(condition, left.left(), left.right());
    }
    if (algebra.constant_in(x, Op::bit_xor)) {
        return algebra.compare(condition, left.left(),
                               algebra.binary(Op::bit_xor, y, left.right()));
    }
    if (left.op == Op::select && algebra.constant_of(left.in[1]) &&
        algebra.constant_of(left.in[2])) {
        const NodeId if_true = algebra.compare(condition, left.in[1], y);
        return algebra.make(Op::select, Type::i8, left.in[0], if_true,
                            algebra.compare(condition, left.in[2], y));
    }
    // The sign of a remainder does not matter to whether it is zero.
    const int64_t divisor = algebra.constant_in(x, Op::srem).value_or(0);
    if (value == 0 && divisor > 0 && std::has_single_bit(static_cast<uint64_t>(divisor))) {
        return algebra.compare(condition, algebra.binary(Op::bit_and, left.left(), divisor - 1), y);
    }
    return {};
}

// The values for which a compare with a constant holds: `count` of them from `first`, wrapping.
struct Interval {
    NodeId value;
    uint64_t first = 0;
    uint64_t count = 0;
};

Interval interval_of(const Algebra& algebra, const Node& compare, Condition condition) {
    using enum Condition;
    const Type type = algebra.type_of(compare.left());
    const auto bound = static_cast<uint64_t>(*algebra.constant_of(compare.right()));
    const uint64_t lowest = is_signed(condition) ? static_cast<uint64_t>(smallest_of(type)) : 0;
    uint64_t first = bound;
    uint64_t end = lowest;
    switch (with_sign(condition, false)) {
        case eq: end = bound + 1; break;
        case ne: first = bound + 1, end = bound; break;
        case ult: first = lowest, end = bound; break;
        case ule: first = lowest, end = bound + 1; break;
        case ugt: first = bound + 1; break;
        default: break;
    }
    const uint64_t count = (end - first) & all_bits(type);
    const std::optional<int64_t> term = algebra.constant_in(compare.left(), Op::add);
    if (!term) return {compare.left(), first, count};
    return {algebra[compare.left()].left(), first - static_cast<uint64_t>(*term), count};
}

// Where the two leave out runs that differ in one bit, such as the upper and the lower case
// letters, setting that bit makes them one.
NodeId merge_twin_ranges(Algebra& algebra, Op op, const Interval& a, const Interval& b) {
    const uint64_t mask = all_bits(algebra.type_of(a.value));
    const uint64_t gap = (a.first + a.count) & mask;
    const uint64_t bit = gap ^ ((b.first + b.count) & mask);
    const uint64_t gap_size = -a.count & mask;
    if (a.count != b.count || !std::has_single_bit(bit) || gap_size > bit - gap % bit) return {};
    const NodeId folded = algebra.binary(Op::bit_or, a.value, static_cast<int64_t>(bit));
    return algebra.compare(op == Op::bit_and ? Condition::uge : Condition::ult,
                           algebra.binary(Op::sub, folded, static_cast<int64_t>(gap | bit)),
                           static_cast<int64_t>(gap_size));
}

}  // namespace

NodeId simplify_compare(Algebra& algebra, Condition condition, NodeId x, NodeId y) {
    if (algebra.constant_of(x)) return algebra.compare(mirrored(condition), y, x);
    if (is_float(condition)) return {};
    if (x == y) {
        const Range same = Range::exactly(Type::i8, 0);
        return algebra.constant(Type::i8, *decide(condition, same, same) ? 1 : 0);
    }
    if (const NodeId id = compare_unextended(algebra, condition, x, y)) return id;
    if (!algebra.constant_of(y) || !is_equality(condition)) return {};
    return simplify_equality(algebra, condition, x, y);
}

// An `or` is the opposite of the `and` of the opposites.
NodeId merge_range_tests(Algebra& algebra, Op op, NodeId x, NodeId y) {
    std::array<Interval, 2> intervals;
    for (const size_t i : {0U, 1U}) {
        const Node node = algebra[i == 0 ? x : y];
        if (node.op != Op::compare || is_float(node.condition) ||
            !algebra.constant_of(node.right())) {
            return {};
        }
        intervals[i] = interval_of(algebra, node,
                                   op == Op::bit_and ? node.condition : opposite(node.condition));
    }
    const auto [a, b] = intervals;
    if (a.value != b.value || a.count == 0 || b.count == 0) return {};
    if (const NodeId id = merge_twin_ranges(algebra, op, a, b)) return id;
    const uint64_t mask = all_bits(algebra.type_of(a.value));
    const uint64_t b_into_a = (b.first - a.first) & mask;
    const uint64_t a_into_b = (a.first - b.first) & mask;
    // If each starts inside the other, they meet twice.
    if ((b_into_a < a.count) == (a_into_b < b.count)) return {};
    const bool b_is_later = b_into_a < a.count;
    const uint64_t first = b_is_later ? b.first : a.first;
    const uint64_t count =
        b_is_later ? std::min(b.count, a.count - b_into_a) : std::min(a.count, b.count - a_into_b);
    return algebra.compare(op == Op::bit_and ? Condition::ult : Condition::uge,
                           algebra.binary(Op::sub, a.value, static_cast<int64_t>(first)),
                           static_cast<int64_t>(count));
}

}  // namespace bc::ir
