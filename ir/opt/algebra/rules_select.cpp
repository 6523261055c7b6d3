#include "ir/opt/algebra/rules.h"

namespace bc::ir {
namespace {

// The condition, or its opposite, as a number of the type.
NodeId truth_as(Algebra& algebra, Type type, NodeId condition, bool is_inverted) {
    if (is_inverted) condition = algebra.binary(Op::bit_xor, condition, 1);
    return algebra.resize(condition, type, Op::zero_extend);
}

// c ? x + 1 : x is x + c.
NodeId select_as_count(Algebra& algebra, NodeId condition, NodeId if_true, NodeId if_false) {
    const Type type = algebra.type_of(if_true);
    const auto is_one_more = [&](NodeId more, NodeId less) {
        const Range step = range_of(Op::sub, type, type, algebra.range(more), algebra.range(less));
        return (algebra.constant_in(more, Op::add) == 1 && algebra[more].left() == less) ||
               (step.is_exact() && step.min == 1);
    };
    if (is_one_more(if_true, if_false))
        return algebra.binary(Op::add, if_false, truth_as(algebra, type, condition, false));
    if (is_one_more(if_false, if_true))
        return algebra.binary(Op::add, if_true, truth_as(algebra, type, condition, true));
    return {};
}

// c ? phi + x : phi is phi + (c ? x : 0), which keeps the select off the sum's own chain.
NodeId select_as_sum(Algebra& algebra, NodeId condition, NodeId if_true, NodeId if_false) {
    for (const bool adds_if_true : {true, false}) {
        const NodeId added = adds_if_true ? if_true : if_false;
        const NodeId plain = adds_if_true ? if_false : if_true;
        const Node sum = algebra[added];
        if (sum.op != Op::add || !algebra.is_unshared(added) || algebra.op_of(plain) != Op::phi)
            continue;
        if (sum.left() != plain && sum.right() != plain) continue;
        const NodeId term = sum.left() == plain ? sum.right() : sum.left();
        const NodeId zero = algebra.constant(sum.type, 0);
        return algebra.binary(Op::add, plain,
                              algebra.make(Op::select, sum.type, condition,
                                           adds_if_true ? term : zero, adds_if_true ? zero : term));
    }
    return {};
}

// Between truth values, c ? x : 0 is c & x, and c ? 1 : x is c | x.
NodeId select_as_logic(Algebra& algebra, NodeId condition, NodeId if_true, NodeId if_false) {
    if (algebra.type_of(if_true) != Type::i8 ||
        !algebra.range(if_true).joined_with(algebra.range(if_false)).is_truth()) {
        return {};
    }
    if (const auto known = algebra.constant_of(if_false)) {
        return algebra.binary(*known == 0 ? Op::bit_and : Op::bit_or,
                              truth_as(algebra, Type::i8, condition, *known != 0), if_true);
    }
    if (const auto known = algebra.constant_of(if_true)) {
        return algebra.binary(*known == 0 ? Op::bit_and : Op::bit_or,
                              truth_as(algebra, Type::i8, condition, *known == 0), if_false);
    }
    return {};
}

}  // namespace

NodeId simplify_select(Algebra& algebra, NodeId condition, NodeId if_true, NodeId if_false) {
    if (const auto known = algebra.constant_of(condition)) return *known != 0 ? if_true : if_false;
    if (if_true == if_false) return if_true;
    if (!algebra.range(condition).is_truth()) return {};
    const Type type = algebra.type_of(if_true);
    if (algebra.constant_in(condition, Op::bit_xor) == 1) {
        return algebra.make(Op::select, type, algebra[condition].left(), if_false, if_true);
    }
    if (!is_integer(type)) return {};
    if (const NodeId id = select_as_count(algebra, condition, if_true, if_false)) return id;
    if (const NodeId id = select_as_sum(algebra, condition, if_true, if_false)) return id;
    return select_as_logic(algebra, condition, if_true, if_false);
}

}  // namespace bc::ir
