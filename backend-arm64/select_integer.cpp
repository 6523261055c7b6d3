#include <bit>

#include "backend-arm64/operands.h"
#include "backend-arm64/select.h"
#include "ir/machine/patterns.h"
#include "support/bits.h"

namespace bc::arm64 {
namespace {

// Tries each operand that may stand on the right.
template <typename Attempt>
bool try_either_side(const Node& node, Attempt attempt) {
    return attempt(node.left(), node.right()) ||
           (is_commutative(node.op) && attempt(node.right(), node.left()));
}

bool select_modified(Selection& selection, NodeId id, uint32_t instruction_id, bool may_extend) {
    return try_either_side(selection[id], [&](NodeId left, NodeId right) {
        const std::optional<Modified> second = match_modified(selection, right, may_extend);
        if (!second) return false;
        emit(selection, A64::modified, instruction_id, selection[id].type, selection.def(id),
             {selection.use(left), selection.use(second->value)},
             static_cast<uint8_t>(second->modifier))
            .shift = second->amount;
        return true;
    });
}

void emit_field(Selection& selection, bool is_signed, NodeId id, NodeId source, int64_t first,
                unsigned count) {
    emit(selection, A64::bit_field, is_signed ? Inst::kIdSbfx : Inst::kIdUbfx, selection[id].type,
         selection.def(id), {selection.use(source)}, 0)
        .with_immediate(first)
        .displacement = static_cast<int32_t>(count);
}

// (x >> first) & (2^count - 1)
bool select_field(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const Node& shift = selection[node.left()];
    if (node.op != Op::bit_and || shift.op != Op::lshr || !selection.can_fold(node.left()))
        return false;
    const auto mask =
        static_cast<uint64_t>(selection.graph().constant_of(node.right()).value_or(0));
    const int64_t first = selection.graph().constant_of(shift.right()).value_or(-1);
    const int count = std::countr_one(mask);
    if (count == 0 || std::popcount(mask) != count || first < 0 ||
        first > int64_t{bits_of(node.type)} - count)
        return false;
    emit_field(selection, false, id, shift.left(), first, static_cast<unsigned>(count));
    return true;
}

void emit_plainly(Selection& selection, uint32_t instruction_id, NodeId id) {
    const Node& node = selection[id];
    emit(selection, instruction_id, node.type, selection.def(id),
         {selection.use(node.left()), selection.use(node.right())});
}

}  // namespace

void select_sum(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const bool adds = node.op == Op::add;
    if (adds && select_field_address(selection, id)) return;
    const auto with_immediate = [&](NodeId left, NodeId right) {
        const std::optional<int64_t> value = selection.graph().constant_of(right);
        if (!value || !is_arithmetic_immediate(magnitude(*value))) return false;
        emit(selection, adds == (*value >= 0) ? Inst::kIdAdd : Inst::kIdSub, node.type,
             selection.def(id), {selection.use(left)})
            .with_immediate(magnitude(*value));
        return true;
    };
    const auto with_product = [&](NodeId left, NodeId right) {
        const Node& product = selection[right];
        if (product.op != Op::mul || !selection.can_fold(right)) return false;
        emit(selection, adds ? Inst::kIdMadd : Inst::kIdMsub, node.type, selection.def(id),
             {selection.use(product.left()), selection.use(product.right()), selection.use(left)});
        return true;
    };
    const uint32_t instruction_id = adds ? Inst::kIdAdd : Inst::kIdSub;
    if (try_either_side(node, with_immediate) ||
        select_modified(selection, id, instruction_id, true) ||
        try_either_side(node, with_product)) {
        return;
    }
    emit_plainly(selection, instruction_id, id);
}

void select_logic(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const size_t index = static_cast<size_t>(node.op) - static_cast<size_t>(Op::bit_and);
    const uint32_t instruction_id = std::array{Inst::kIdAnd, Inst::kIdOrr, Inst::kIdEor}[index];
    const auto with_immediate = [&](NodeId left, NodeId right) {
        const std::optional<int64_t> value = selection.graph().constant_of(right);
        if (!value || !is_logical_immediate(node.type, *value)) return false;
        emit(selection, instruction_id, node.type, selection.def(id), {selection.use(left)})
            .with_immediate(node.type == Type::i64 ? *value : *value & UINT32_MAX);
        return true;
    };
    const auto with_inverse = [&](NodeId left, NodeId right) {
        if (selection[right].op != Op::bit_not) return false;
        emit(selection, std::array{Inst::kIdBic, Inst::kIdOrn, Inst::kIdEon}[index], node.type,
             selection.def(id), {selection.use(left), selection.use(selection[right].left())});
        return true;
    };
    if (select_field(selection, id) || try_either_side(node, with_immediate) ||
        try_either_side(node, with_inverse) ||
        select_modified(selection, id, instruction_id, false)) {
        return;
    }
    emit_plainly(selection, instruction_id, id);
}

void select_multiply(Selection& selection, NodeId id) {
    const Op op = selection[id].op;
    emit_plainly(selection,
                 op == Op::mul         ? Inst::kIdMul
                 : op == Op::smul_high ? Inst::kIdSmulh
                                       : Inst::kIdUmulh,
                 id);
}

// The processor gives MIN for MIN / -1, as it should, but 0 for a division by zero.
void select_divide(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const bool is_signed = node.op == Op::sdiv || node.op == Op::srem;
    const bool is_remainder = node.op == Op::srem || node.op == Op::urem;
    const Reg dividend = widened(selection, node.left(), is_signed);
    const Reg divisor = widened(selection, node.right(), is_signed);
    if (selection.graph().is_needed_for_effect(node))
        emit(selection, A64::trap_if_zero, 0, node.type, {}, {divisor}, 0);
    const Reg quotient = is_remainder ? selection.temporary(node.type) : selection.def(id);
    emit(selection, is_signed ? Inst::kIdSdiv : Inst::kIdUdiv, node.type, quotient,
         {dividend, divisor});
    if (is_remainder)
        emit(selection, Inst::kIdMsub, node.type, selection.def(id), {quotient, divisor, dividend});
}

// There is only a rotation to the right.
void select_shift(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const size_t index = static_cast<size_t>(node.op) - static_cast<size_t>(Op::shl);
    const uint32_t instruction_id =
        std::array{Inst::kIdLsl, Inst::kIdLsr, Inst::kIdAsr, Inst::kIdRor}[index];
    const int64_t mask = bits_of(node.type) - 1;
    if (const std::optional<int64_t> known = selection.graph().constant_of(node.right())) {
        const int64_t count = *known & mask;
        if (node.op == Op::lshr || node.op == Op::ashr) {
            return emit_field(selection, node.op == Op::ashr, id, node.left(), count,
                              static_cast<unsigned>(mask + 1 - count));
        }
        emit(selection, instruction_id, node.type, selection.def(id), {selection.use(node.left())})
            .with_immediate(node.op == Op::rotl ? -count & mask : count);
        return;
    }
    const Reg value = node.op == Op::shl ? selection.use(node.left())
                                         : widened(selection, node.left(), node.op == Op::ashr);
    Reg count = selection.use(node.right());
    if (node.op == Op::rotl) {
        count =
            emit(selection, Inst::kIdNeg, node.type, selection.temporary(node.type), {count}).def;
    } else if (node.type < Type::i32) {
        count = emit(selection, Inst::kIdAnd, node.type, selection.temporary(node.type), {count})
                    .with_immediate(mask)
                    .def;
    }
    emit(selection, instruction_id, node.type, selection.def(id), {value, count});
}

void select_extend(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const Node& source = selection[node.left()];
    const bool is_signed = node.op == Op::sign_extend;
    if (!is_signed && is_zero_extended(source))
        return selection.copy(selection.def(id), node.left());
    if (!selection.can_fold_load(node.left())) {
        return emit_field(selection, is_signed, id, node.left(), 0, bits_of(source.type));
    }
    emit_access(selection, static_cast<Opcode>(A64::load_signed), source.type, selection.def(id),
                {}, source);
}

}  // namespace bc::arm64
