#include <utility>

#include "backend-x64/operands.h"
#include "backend-x64/select.h"

namespace bc::x64 {
namespace {

Flag flag_of(Condition condition) {
    using enum Flag;
    // An unordered comparison looks like "below", so floats are only ever asked for "above".
    constexpr std::array flags = {
        equal, not_equal,   less,        greater_equal,   greater, less_equal,  below, above_equal,
        above, below_equal, float_equal, float_not_equal, above,   above_equal, above, above_equal};
    return flags[static_cast<size_t>(condition)];
}

// A compare with several users is repeated for each, but its loads must not be.
Operand compared_operand(Selection& selection, const Node& compare, NodeId id) {
    if (compare.use_count > 1 && selection[id].op == Op::load)
        return Operand::in(selection.use(id));
    return match_operand(selection, id);
}

Flag compare_floats(Selection& selection, const Node& node) {
    const bool is_swapped = node.condition == Condition::flt || node.condition == Condition::fle;
    const Reg first = selection.use(is_swapped ? node.right() : node.left());
    const Operand second =
        compared_operand(selection, node, is_swapped ? node.left() : node.right());
    emit(selection, X64::compare_floats, selection[node.left()].type, {}, first, second);
    return flag_of(node.condition);
}

void test_bits(Selection& selection, const Node& masked) {
    const std::optional<int64_t> mask = immediate_of(selection, masked.right());
    const Reg first = mask ? Reg() : selection.use(masked.right());
    const Operand second = match_operand(selection, masked.left());
    emit(selection, X64::test, masked.type, {}, first, second).immediate = mask.value_or(0);
}

Flag compare_integers(Selection& selection, const Node& node) {
    NodeId left = node.left();
    NodeId right = node.right();
    Condition condition = node.condition;
    if (!immediate_of(selection, right) &&
        (immediate_of(selection, left) || selection.can_fold_load(left))) {
        std::swap(left, right);
        condition = mirrored(condition);
    }
    const Type type = selection[left].type;
    const std::optional<int64_t> value = immediate_of(selection, right);
    if (!value) {
        const Reg first = selection.use(left);
        emit(selection, X64::compare, type, {}, first, compared_operand(selection, node, right));
    } else if (*value == 0 && selection[left].op == Op::bit_and && node.use_count == 1 &&
               selection.can_fold(left)) {
        test_bits(selection, selection[left]);
    } else {
        emit(selection, X64::compare, type, {}, {}, compared_operand(selection, node, left))
            .with_immediate(*value);
    }
    return flag_of(condition);
}

Flag compare(Selection& selection, const Node& node) {
    return is_float(node.condition) ? compare_floats(selection, node)
                                    : compare_integers(selection, node);
}

// `minsd a, b` is exactly `a < b ? a : b`, NaN and signed zeros included.
bool select_extreme(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const std::optional<Condition> keeps = match_extreme(selection.graph(), node);
    if (keeps != Condition::flt && keeps != Condition::fgt) return false;
    const Reg first = selection.use(node.in[1]);
    emit_sse(selection, keeps == Condition::flt ? Sse::min : Sse::max, node.type, selection.def(id),
             first, match_operand(selection, node.in[2]));
    return true;
}

}  // namespace

Flag select_condition(Selection& selection, NodeId condition) {
    if (selection.can_repeat_compare(condition)) return compare(selection, selection[condition]);
    emit(selection, X64::compare, Type::i8, {}, {}, match_operand(selection, condition))
        .with_immediate(0);
    return Flag::not_equal;
}

void select_compare(Selection& selection, NodeId id) {
    emit(selection, X64::set_if, Type::i8, selection.def(id), {},
         compare(selection, selection[id]));
}

void select_choice(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const Node& test = selection[node.in[0]];
    if (!is_integer(node.type) && test.op == Op::compare) {
        if (select_extreme(selection, id)) return;
        if (selection[test.left()].type == node.type) return select_by_mask(selection, id);
    }
    if (is_vector(node.type)) return select_by_mask(selection, id);
    const Reg chosen = selection.use(node.in[1]);
    const Reg otherwise = selection.use(node.in[2]);
    Instruction& move = emit(selection, X64::move_if, node.type, selection.def(id), otherwise,
                             select_condition(selection, node.in[0]));
    move.uses[1] = chosen;
    move.overlap = Overlap::prefer_first;
}

}  // namespace bc::x64
