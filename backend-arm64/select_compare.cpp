#include <bit>
#include <utility>

#include "backend-arm64/operands.h"
#include "backend-arm64/select.h"
#include "ir/machine/patterns.h"
#include "support/bits.h"

namespace bc::arm64 {
namespace {

// Those for floats are the ones that an unordered comparison leaves false.
Flag flag_of(Condition condition) {
    using enum Flag;
    constexpr std::array flags = {kEQ, kNE, kLT, kGE, kGT, kLE, kLO, kHS,
                                  kHI, kLS, kEQ, kNE, kMI, kGE, kGT, kLS};
    return flags[static_cast<size_t>(condition)];
}

Flag compare(Selection& selection, const Node& node) {
    NodeId left = node.left();
    NodeId right = node.right();
    Condition condition = node.condition;
    if (selection.graph().constant_of(left)) {
        std::swap(left, right);
        condition = mirrored(condition);
    }
    const Type type = selection[left].type;
    if (is_float(type)) {
        emit(selection, Inst::kIdFcmp_v, type, {}, {selection.use(left), selection.use(right)});
        return flag_of(condition);
    }
    const bool has_sign = is_signed(condition);
    const Reg first = widened(selection, left, has_sign);
    std::optional<int64_t> value = selection.graph().constant_of(right);
    if (value && !has_sign && type < Type::i32) *value &= (1 << bits_of(type)) - 1;
    if (value && is_arithmetic_immediate(magnitude(*value))) {
        emit(selection, *value < 0 ? Inst::kIdCmn : Inst::kIdCmp, type, {}, {first})
            .with_immediate(magnitude(*value));
    } else {
        emit(selection, Inst::kIdCmp, type, {}, {first, widened(selection, right, has_sign)});
    }
    return flag_of(condition);
}

// A test of zero, of one bit or of the sign needs no flags.
bool select_zero_branch(Selection& selection, const Node& test) {
    if (selection.graph().constant_of(test.right()) != 0) return false;
    const Node& value = selection[test.left()];
    const auto branch = [&](Reg reg, Condition taken_on_zero) -> Instruction& {
        return emit(selection, A64::branch_if_zero, 0, value.type, {}, {reg},
                    test.condition == taken_on_zero ? 0 : 1);
    };
    if (test.condition == Condition::slt || test.condition == Condition::sge) {
        branch(selection.use(test.left()), Condition::sge).with_immediate(bits_of(value.type) - 1);
        return true;
    }
    if (!is_equality(test.condition)) return false;
    const int64_t mask =
        value.op == Op::bit_and ? selection.graph().constant_of(value.right()).value_or(0) : 0;
    if (std::has_single_bit(static_cast<uint64_t>(mask))) {
        branch(selection.use(value.left()), Condition::eq)
            .with_immediate(std::countr_zero(static_cast<uint64_t>(mask)));
    } else {
        branch(widened(selection, test.left(), false), Condition::eq);
    }
    return true;
}

}  // namespace

Flag select_condition(Selection& selection, NodeId condition) {
    if (selection.can_repeat_compare(condition)) return compare(selection, selection[condition]);
    emit(selection, Inst::kIdTst, Type::i32, {}, {selection.use(condition)})
        .with_immediate(UINT8_MAX);
    return Flag::kNE;
}

void select_compare(Selection& selection, NodeId id) {
    const Flag flag = compare(selection, selection[id]);
    emit(selection, A64::conditional, Inst::kIdCset, Type::i32, selection.def(id), {},
         static_cast<uint8_t>(flag));
}

void select_choice(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const std::array<Reg, 3> choices = {use_or_zero(selection, node.in[1]),
                                        use_or_zero(selection, node.in[2])};
    const Flag flag = select_condition(selection, node.in[0]);
    emit(selection, A64::conditional, is_float(node.type) ? Inst::kIdFcsel_v : Inst::kIdCsel,
         node.type, selection.def(id), choices, static_cast<uint8_t>(flag));
}

void select_branch(Selection& selection, const Node& node) {
    if (selection.can_repeat_compare(node.left()) &&
        select_zero_branch(selection, selection[node.left()]))
        return;
    const Flag flag = select_condition(selection, node.left());
    emit(selection, A64::branch_if, 0, Type::none, {}, {}, static_cast<uint8_t>(flag));
}

}  // namespace bc::arm64
