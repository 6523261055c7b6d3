#include <utility>

#include "backend-x64/operands.h"
#include "backend-x64/select.h"
#include "support/error.h"

namespace bc::x64 {
namespace {

// The last byte of a `cmp`. There is none for "greater", for which the operands are swapped.
uint8_t predicate_of(Condition condition) {
    switch (condition) {
        case Condition::feq: return 0;
        case Condition::flt:
        case Condition::fgt: return 1;
        case Condition::fle:
        case Condition::fge: return 2;
        default: return 4;
    }
}

void select_arithmetic(Selection& selection, NodeId id, Sse sse) {
    const Node& node = selection[id];
    NodeId left = node.left();
    NodeId right = node.right();
    if (form_of(sse).is_commutative() && is_memory_operand(selection, left)) std::swap(left, right);
    const Reg first = selection.use(left);
    emit_sse(selection, sse, node.type, selection.def(id), first, match_operand(selection, right));
}

void select_negation(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const Type type = is_vector(node.type) ? node.type : vector_of(node.type, 16);
    emit_sse(selection, Sse::xorps, type, selection.def(id), selection.use(node.left()),
             Operand::of(sign_bit_of(type)));
}

void select_bitcast(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const bool is_wide = size_of(node.type) == 8;
    const Reg source = selection.use(node.left());
    if (is_float(node.type)) {
        emit_sse_unary(selection, is_wide ? Sse::movq_in : Sse::movd_in, node.type,
                       selection.def(id), source);
    } else {
        emit(selection, X64::sse_to_integer, node.type, selection.def(id), source,
             is_wide ? Sse::movq_out : Sse::movd_out);
    }
}

void select_conversion(Selection& selection, NodeId id, X64 opcode) {
    const Node& node = selection[id];
    emit(selection, opcode, node.type, selection.def(id), selection.use(node.left()),
         selection[node.left()].type);
}

}  // namespace

void select_float(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    switch (node.op) {
        case Op::fadd: return select_arithmetic(selection, id, Sse::add);
        case Op::fsub: return select_arithmetic(selection, id, Sse::sub);
        case Op::fmul: return select_arithmetic(selection, id, Sse::mul);
        case Op::fdiv: return select_arithmetic(selection, id, Sse::div);
        case Op::fneg: return select_negation(selection, id);
        case Op::sqrt:
        case Op::float_resize: {
            const Sse resize = node.type == Type::f64 ? Sse::cvtss2sd : Sse::cvtsd2ss;
            emit_sse_unary(selection, node.op == Op::sqrt ? Sse::sqrt : resize, node.type,
                           selection.def(id), selection.use(node.left()));
            return;
        }
        case Op::bitcast: return select_bitcast(selection, id);
        case Op::signed_to_float:
            emit(selection, X64::signed_to_float, node.type, selection.def(id), {},
                 match_operand(selection, node.left()), selection[node.left()].type);
            return;
        case Op::unsigned_to_float: return select_conversion(selection, id, X64::unsigned_to_float);
        case Op::float_to_signed: return select_conversion(selection, id, X64::float_to_signed);
        case Op::float_to_unsigned: return select_conversion(selection, id, X64::float_to_unsigned);
        default: internal_error("x86-64 cannot select an operation");
    }
}

Reg select_float_mask(Selection& selection, const Node& compare, Reg def) {
    const bool is_swapped =
        compare.condition == Condition::fgt || compare.condition == Condition::fge;
    const Reg first = selection.use(is_swapped ? compare.right() : compare.left());
    const Reg second = selection.use(is_swapped ? compare.left() : compare.right());
    return emit_sse(selection, Sse::cmp, selection[compare.left()].type, def, first,
                    Operand::in(second), predicate_of(compare.condition));
}

void select_by_mask(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    // Only the low lane of a scalar's mask is set, which is all that matters.
    const Reg mask = is_vector(node.type) ? selection.use(node.in[0])
                                          : select_float_mask(selection, selection[node.in[0]],
                                                              selection.temporary(node.type));
    const bool is_integral = is_integer(lane_of(node.type));
    const Reg chosen =
        emit_sse(selection, is_integral ? Sse::pand : Sse::andps, node.type,
                 selection.temporary(node.type), selection.use(node.in[1]), Operand::in(mask));
    const Reg otherwise =
        emit_sse(selection, is_integral ? Sse::pandn : Sse::andnps, node.type,
                 selection.temporary(node.type), mask, Operand::in(selection.use(node.in[2])));
    emit_sse(selection, is_integral ? Sse::por : Sse::orps, node.type, selection.def(id), chosen,
             Operand::in(otherwise));
}

}  // namespace bc::x64
