// The algebraic rules. Each gives a simpler node for an expression, or nothing.
//
// They all steer towards one form: constants on the right, added constants outermost, no
// subtraction of a constant, and shifts for powers of two. None changes the result of a float.
#pragma once

#include "ir/opt/algebra/algebra.h"

namespace bc::ir {

NodeId apply_rules(Algebra& algebra, const Expression& expression);

// rules_bits.cpp
NodeId simplify_and(Algebra& algebra, NodeId x, NodeId y);
NodeId simplify_or(Algebra& algebra, NodeId x, NodeId y);
NodeId simplify_xor(Algebra& algebra, NodeId x, NodeId y);
NodeId simplify_shift(Algebra& algebra, Op op, NodeId x, NodeId count);
NodeId simplify_truncate(Algebra& algebra, Type to, NodeId x);
NodeId simplify_extend(Algebra& algebra, Op op, Type to, NodeId x);

// rules_compare.cpp
NodeId simplify_compare(Algebra& algebra, Condition condition, NodeId x, NodeId y);
// For the `and` or the `or` of two compares of one value with constants.
NodeId merge_range_tests(Algebra& algebra, Op op, NodeId x, NodeId y);

// rules_select.cpp
NodeId simplify_select(Algebra& algebra, NodeId condition, NodeId if_true, NodeId if_false);

// rules_division.cpp
NodeId simplify_division(Algebra& algebra, Op op, NodeId x, NodeId y);

}  // namespace bc::ir
