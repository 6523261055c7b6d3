#include <bit>
#include <utility>

#include "backend-x64/operands.h"
#include "backend-x64/select.h"

namespace bc::x64 {
namespace {

std::optional<Alu> alu_of(Op op) {
    switch (op) {
        case Op::add: return Alu::add;
        case Op::sub: return Alu::sub;
        case Op::bit_and: return Alu::bit_and;
        case Op::bit_or: return Alu::bit_or;
        case Op::bit_xor: return Alu::bit_xor;
        default: return std::nullopt;
    }
}

// Arithmetic on narrow types is done in 32 bits, which would read too much memory.
Operand arithmetic_operand(Selection& selection, NodeId id) {
    if (selection[id].type < Type::i32) return Operand::in(selection.use(id));
    return match_operand(selection, id);
}

// Puts what can be an immediate or memory on the right.
std::pair<NodeId, NodeId> ordered_operands(const Selection& selection, const Node& node) {
    const auto merit = [&](NodeId id) {
        return immediate_of(selection, id) ? 2 : selection.can_fold_load(id) ? 1 : 0;
    };
    if (is_commutative(node.op) && merit(node.left()) > merit(node.right())) {
        return {node.right(), node.left()};
    }
    return {node.left(), node.right()};
}

void emit_alu_immediate(Selection& selection, Alu op, Type type, Reg def, Reg first,
                        int64_t value) {
    emit(selection, X64::alu, type, def, first, op).with_immediate(value).overlap =
        Overlap::prefer_first;
}

void emit_shift_immediate(Selection& selection, Shift op, Type type, Reg def, Reg first,
                          int64_t count) {
    emit(selection, X64::shift, type, def, first, op).with_immediate(count).overlap =
        Overlap::prefer_first;
}

// An addition that absorbs a shift or another addition.
bool select_lea(Selection& selection, NodeId id) {
    const Node* sum = &selection[id];
    const std::optional<int64_t> offset = immediate_of(selection, sum->right());
    if (offset) {
        if (selection[sum->left()].op != Op::add || !selection.can_fold(sum->left())) return false;
        sum = &selection[sum->left()];
    }
    const auto scaled = [&](NodeId term) {
        return selection.can_fold(term) ? match_index(selection, term) : ScaledValue{term, 0};
    };
    const bool left_is_index = scaled(sum->left()).shift != 0;
    const NodeId base = left_is_index ? sum->right() : sum->left();
    const ScaledValue index = scaled(left_is_index ? sum->left() : sum->right());
    if (!offset && index.shift == 0) return false;
    if (selection[base].op == Op::constant || selection[index.value].op == Op::constant)
        return false;

    Address address;
    if (selection[base].op == Op::slot && fits_signed(offset.value_or(0), small_offset_bits)) {
        address = Address::of(selection[base].slot());
    } else {
        address.base = selection.use(base);
    }
    address.index = selection.use(index.value);
    address.shift = index.shift;
    selection.emit(Opcode::address, sum->type, selection.def(id))
        .at(address.plus(offset.value_or(0)));
    return true;
}

bool select_mask(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const int64_t mask = selection.graph().constant_of(node.right()).value_or(0);
    if (mask != UINT8_MAX && mask != UINT16_MAX && mask != UINT32_MAX) return false;
    const Type kept = mask == UINT8_MAX ? Type::i8 : mask == UINT16_MAX ? Type::i16 : Type::i32;
    emit(selection, X64::zero_extend, kept, selection.def(id), {},
         Operand::in(selection.use(node.left())));
    return true;
}

// The value in a register, extended to at least 32 bits.
Reg widened(Selection& selection, NodeId id, bool is_signed) {
    const Node& node = selection[id];
    if (node.type >= Type::i32) return selection.use(id);
    const Operand source = match_operand(selection, id);
    return emit(selection, is_signed ? X64::sign_extend : X64::zero_extend, node.type,
                selection.temporary(Type::i32), {}, source)
        .def;
}

// Two quick instructions give their result sooner than one `imul`.
bool select_cheap_product(Selection& selection, NodeId id, NodeId operand, uint64_t factor) {
    const Type type = selection[id].type;
    const int zeros = std::countr_zero(factor);
    const uint64_t odd = factor == 0 ? 0 : factor >> zeros;
    const bool is_lea = odd == 3 || odd == 5 || odd == 9;
    const bool is_near_power =
        factor > 9 && (std::has_single_bit(factor - 1) || std::has_single_bit(factor + 1));
    const bool wants_speed = selection.settings().optimize && !selection.settings().for_size;
    if (!(is_lea && zeros == 0) && !(wants_speed && (is_lea || is_near_power))) return false;

    const Reg value = selection.use(operand);
    const Reg def = selection.def(id);
    const Reg partial = is_lea && zeros == 0 ? def : selection.temporary(type);
    if (is_lea) {
        const auto shift = static_cast<uint8_t>(std::countr_zero(odd - 1));
        selection.emit(Opcode::address, type, partial).at(Address::of(value, value, shift));
        if (zeros != 0) emit_shift_immediate(selection, Shift::shl, type, def, partial, zeros);
        return true;
    }
    const bool adds = std::has_single_bit(factor - 1);
    emit_shift_immediate(selection, Shift::shl, type, partial, value,
                         std::countr_zero(adds ? factor - 1 : factor + 1));
    emit(selection, X64::alu, type, def, partial, Operand::in(value), adds ? Alu::add : Alu::sub)
        .overlap = adds ? Overlap::prefer_first : Overlap::only_first;
    return true;
}

void select_multiply_high(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const bool is_swapped = selection[node.right()].role() == Role::leaf;
    const Operand factor = match_operand(selection, is_swapped ? node.left() : node.right());
    selection.copy(rax, is_swapped ? node.right() : node.left());
    selection.fix(emit(selection, X64::multiply_wide, node.type, {}, {}, factor,
                       node.op == Op::smul_high ? Unary::imul : Unary::mul),
                  {rax}, {rax, rdx});
    selection.copy(node.type, selection.def(id), rdx);
}

}  // namespace

void select_alu(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    if (node.op == Op::add && (select_field_address(selection, id) || select_lea(selection, id))) {
        return;
    }
    if (node.op == Op::bit_and && select_mask(selection, id)) return;
    const Alu op = *alu_of(node.op);
    const auto [left, right] = ordered_operands(selection, node);
    const Reg first = selection.use(left);
    if (const auto value = immediate_of(selection, right)) {
        return emit_alu_immediate(selection, op, node.type, selection.def(id), first, *value);
    }
    const Operand second = arithmetic_operand(selection, right);
    emit(selection, X64::alu, node.type, selection.def(id), first, second, op).overlap =
        op == Alu::sub ? Overlap::only_first : Overlap::prefer_first;
}

bool select_update(Selection& selection, const Node& store) {
    const Node& value = selection[store.right()];
    const std::optional<Alu> op = alu_of(value.op);
    if (!op || !is_integer(value.type) || !selection.can_fold(store.right())) return false;
    const auto is_old_value = [&](NodeId id) {
        const Node& load = selection[id];
        return selection.can_fold_load(id) && load.left() == store.left() &&
               load.immediate == store.immediate;
    };
    NodeId change = value.right();
    if (!is_old_value(value.left())) {
        if (*op == Alu::sub || !is_old_value(value.right())) return false;
        change = value.left();
    }
    const Address address = match_address(selection, store.left(), store.immediate);
    const std::optional<int64_t> immediate = immediate_of(selection, change);
    emit(selection, X64::alu_to_memory, value.type, {}, immediate ? Reg() : selection.use(change),
         *op)
        .at(address)
        .immediate = immediate.value_or(0);
    return true;
}

void select_multiply(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    if (node.op != Op::mul) return select_multiply_high(selection, id);
    const auto [left, right] = ordered_operands(selection, node);
    const Reg def = selection.def(id);
    const std::optional<int64_t> factor = immediate_of(selection, right);
    if (!factor) {
        const Reg first = selection.use(left);
        const Operand second = arithmetic_operand(selection, right);
        emit(selection, X64::multiply, node.type, def, first, second).overlap =
            Overlap::prefer_first;
    } else if (!select_cheap_product(selection, id, left, static_cast<uint64_t>(*factor))) {
        const Operand value = arithmetic_operand(selection, left);
        emit(selection, X64::multiply, node.type, def, {}, value).with_immediate(*factor);
    }
}

void select_divide(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const bool is_signed = node.op == Op::sdiv || node.op == Op::srem;
    Division division = is_signed ? Division::is_signed : Division::is_unsigned;
    if (is_signed && node.type >= Type::i32 &&
        selection.graph().constant_of(node.right()).value_or(-1) == -1) {
        division = Division::maybe_by_minus_one;
    }
    const Type type = std::max(node.type, Type::i32);
    const Reg divisor = widened(selection, node.right(), is_signed);
    selection.copy(type, rax, widened(selection, node.left(), is_signed));
    Instruction& divide = emit(selection, X64::divide, type, {}, {}, division);
    divide.uses[1] = divisor;
    divide.overlap = Overlap::none;
    selection.fix(divide, {rax}, {rax, rdx});
    selection.copy(type, selection.def(id), node.op == Op::sdiv || node.op == Op::udiv ? rax : rdx);
}

void select_shift(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    constexpr std::array shifts = {Shift::shl, Shift::shr, Shift::sar, Shift::rol};
    const Shift op = shifts[static_cast<size_t>(node.op) - static_cast<size_t>(Op::shl)];
    const Reg def = selection.def(id);
    const Reg value = op == Shift::shl ? selection.use(node.left())
                                       : widened(selection, node.left(), op == Shift::sar);
    const int64_t mask = bits_of(node.type) - 1;
    if (const auto count = selection.graph().constant_of(node.right())) {
        return emit_shift_immediate(selection, op, node.type, def, value, *count & mask);
    }
    Reg count = selection.use(node.right());
    if (node.type < Type::i32) {
        const Reg masked = selection.temporary(Type::i32);
        emit_alu_immediate(selection, Alu::bit_and, Type::i32, masked, count, mask);
        count = masked;
    }
    if (selection.settings().has_avx2 && op != Shift::rol) {
        emit(selection, X64::shift, node.type, def, value, op).uses[1] = count;
        return;
    }
    selection.copy(node.type, rcx, count);
    Instruction& shift = emit(selection, X64::shift, node.type, def, value, op);
    shift.overlap = Overlap::prefer_first;
    selection.fix(shift, {rcx}, {});
}

void select_extend(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const Node& source = selection[node.left()];
    if (node.op == Op::zero_extend && is_zero_extended(source) &&
        !selection.can_fold_load(node.left())) {
        return selection.copy(node.type, selection.def(id), selection.use(node.left()));
    }
    const Operand operand = match_operand(selection, node.left());
    emit(selection, node.op == Op::zero_extend ? X64::zero_extend : X64::sign_extend, source.type,
         selection.def(id), {}, operand);
}

}  // namespace bc::x64
