#include <utility>

#include "backend-x64/operands.h"
#include "backend-x64/select.h"

namespace bc::x64 {
namespace {

// The form for an integer lane, from the one for the narrowest lane that has it.
Sse for_lane(Sse narrowest, Type type, Type narrowest_lane = Type::i8) {
    return static_cast<Sse>(static_cast<unsigned>(narrowest) +
                            static_cast<unsigned>(lane_of(type)) -
                            static_cast<unsigned>(narrowest_lane));
}

// The last byte of a shuffle: where each of four lanes comes from, the lowest first.
constexpr uint8_t lanes_from(unsigned a, unsigned b, unsigned c, unsigned d) {
    return static_cast<uint8_t>(a | b << 2 | c << 4 | d << 6);
}

// Emits the instructions for one node. Those that give a register put their result in a new one.
class VectorSelector {
public:
    VectorSelector(Selection& selection, NodeId id)
        : selection_(selection),
          node_(selection[id]),
          type_(node_.type),
          has_avx2_(selection.settings().has_avx2) {}

    Reg select() {
        switch (node_.op) {
            case Op::add: return arithmetic(for_lane(Sse::paddb, type_));
            case Op::sub: return arithmetic(for_lane(Sse::psubb, type_));
            case Op::mul: return multiply();
            case Op::bit_and: return arithmetic(Sse::pand);
            case Op::bit_or: return arithmetic(Sse::por);
            case Op::bit_xor: return arithmetic(Sse::pxor);
            case Op::bit_not: return binary(Sse::pxor, left(), Operand::of(-1));
            case Op::neg:
                return binary(for_lane(Sse::psubb, type_), selection_.constant(type_, 0), left());
            case Op::shl: return shift(Sse::psllw, Sse::psllw_by);
            case Op::lshr: return shift(Sse::psrlw, Sse::psrlw_by);
            case Op::ashr: return shift(Sse::psraw, Sse::psraw_by);
            case Op::compare: return compare();
            case Op::select: return extreme();
            case Op::zero_extend:
            case Op::sign_extend: return extend();
            case Op::narrow_pair: return narrow();
            case Op::signed_to_float:
                return unary(lane_of(type_) == Type::f32 ? Sse::cvtdq2ps : Sse::cvtdq2pd, left());
            case Op::float_resize: return unary(Sse::cvtps2pd, left());
            case Op::bitcast: return left();
            case Op::splat: return splat();
            case Op::lane_numbers:
                return emit(selection_, X64::lane_numbers, type_, fresh(), {}).def;
            case Op::first_lane: return first_lane();
            case Op::lanes_down: return lanes_down();
            default: return {};
        }
    }

private:
    Reg fresh() { return selection_.temporary(type_); }
    Reg left() { return selection_.use(node_.left()); }
    Reg right() { return selection_.use(node_.right()); }

    Reg binary(Sse sse, Reg first, const Operand& second, std::optional<uint8_t> byte = {}) {
        return emit_sse(selection_, sse, type_, fresh(), first, second, byte);
    }
    Reg binary(Sse sse, Reg first, Reg second, std::optional<uint8_t> byte = {}) {
        return binary(sse, first, Operand::in(second), byte);
    }
    Reg unary(Sse sse, Reg source, std::optional<uint8_t> byte = {}) {
        return emit_sse_unary(selection_, sse, type_, fresh(), source, byte);
    }
    Reg shift_by(Sse sse, Reg source, int64_t count) {
        Instruction& shift = emit(selection_, X64::sse_shift, type_, fresh(), source, sse);
        shift.with_immediate(count).overlap = Overlap::prefer_first;
        return shift.def;
    }
    // An integer in the low lane of a vector.
    Reg move_in(Reg integer, bool is_wide) {
        return emit_sse_unary(selection_, is_wide ? Sse::movq_in : Sse::movd_in, Type::i8x16,
                              fresh(), integer);
    }

    Reg arithmetic(Sse sse) {
        const bool is_swapped =
            form_of(sse).is_commutative() && is_memory_operand(selection_, node_.left());
        const Reg first = is_swapped ? right() : left();
        return binary(sse, first,
                      match_operand(selection_, is_swapped ? node_.left() : node_.right()));
    }

    // SSE2 multiplies only the even 32-bit lanes.
    Reg multiply() {
        if (lane_of(type_) == Type::i16) return arithmetic(Sse::pmullw);
        if (has_avx2_) return arithmetic(Sse::pmulld);
        const Reg a = left();
        const Reg b = right();
        const Reg odd_a = unary(Sse::pshufd, a, lanes_from(1, 1, 3, 3));
        const Reg odd_b = unary(Sse::pshufd, b, lanes_from(1, 1, 3, 3));
        const Reg odd =
            unary(Sse::pshufd, binary(Sse::pmuludq, odd_a, odd_b), lanes_from(0, 2, 2, 3));
        const Reg even = unary(Sse::pshufd, binary(Sse::pmuludq, a, b), lanes_from(0, 2, 2, 3));
        return binary(Sse::punpckldq, even, odd);
    }

    Reg shift(Sse by_register, Sse by_constant) {
        const int64_t mask = bits_of(lane_of(type_)) - 1;
        const Node& count = selection_[node_.right()];
        if (count.op == Op::constant) {
            return shift_by(for_lane(by_constant, type_, Type::i16), left(),
                            count.immediate & mask);
        }
        const Reg masked = selection_.temporary(Type::i32);
        emit(selection_, X64::alu, Type::i32, masked, selection_.use(count.left()), Alu::bit_and)
            .with_immediate(mask);
        const Reg amount = move_in(masked, false);
        return binary(for_lane(by_register, type_, Type::i16), left(), amount);
    }

    // There is only "equal" and signed "greater".
    Reg compare() {
        using enum Condition;
        Condition condition = node_.condition;
        if (is_float(condition)) return select_float_mask(selection_, node_, fresh());
        Reg a = left();
        Reg b = right();
        const bool is_inverted = is_denial(condition);
        if (is_inverted) condition = opposite(condition);
        if (is_unsigned(condition)) {
            a = binary(Sse::pxor, a, Operand::of(sign_bit_of(type_)));
            b = binary(Sse::pxor, b, Operand::of(sign_bit_of(type_)));
        }
        if (condition == slt || condition == ult) std::swap(a, b);
        const Reg mask =
            binary(for_lane(condition == eq ? Sse::pcmpeqb : Sse::pcmpgtb, type_), a, b);
        return is_inverted ? binary(Sse::pxor, mask, Operand::of(-1)) : mask;
    }

    // Gives nothing unless the choice is a minimum or a maximum that has an instruction.
    Reg extreme() {
        const std::optional<Condition> keeps = match_extreme(selection_.graph(), node_);
        const Type lane = lane_of(type_);
        if (!keeps || lane > Type::i32) return {};
        const bool has_sign = is_signed(*keeps);
        if (!has_avx2_ && lane != (has_sign ? Type::i16 : Type::i8)) return {};
        const bool is_min = is_less(*keeps);
        const Sse sse =
            has_sign ? (is_min ? Sse::pminsb : Sse::pmaxsb) : (is_min ? Sse::pminub : Sse::pmaxub);
        const Reg first = selection_.use(node_.in[1]);
        return binary(for_lane(sse, type_), first, selection_.use(node_.in[2]));
    }

    // Without AVX2, interleaves the lanes with zeros or with their signs.
    Reg extend() {
        const Node& source = selection_[node_.left()];
        const bool has_sign = node_.op == Op::sign_extend;
        if (has_avx2_) {
            return unary(for_lane(has_sign ? Sse::pmovsxbw : Sse::pmovzxbw, source.type), left());
        }
        const bool is_upper = source.op == Op::lanes_down && source.immediate == 8;
        const Reg lanes = is_upper ? selection_.use(source.left()) : left();
        Reg filling = selection_.constant(type_, 0);
        if (has_sign) filling = binary(for_lane(Sse::pcmpgtb, source.type), filling, lanes);
        return binary(for_lane(is_upper ? Sse::punpckhbw : Sse::punpcklbw, source.type), lanes,
                      filling);
    }

    // The packing instructions saturate, so the lanes are first brought into range.
    Reg narrow() {
        const Type lane = lane_of(type_);
        const auto in_range = [&](NodeId id) {
            const Reg wide = selection_.use(id);
            if (lane == Type::i32) return wide;
            if (lane == Type::i16) {
                return shift_by(Sse::psrad_by, shift_by(Sse::pslld_by, wide, 16), 16);
            }
            return emit_sse(selection_, Sse::pand, selection_[id].type, fresh(), wide,
                            Operand::of(0xff));
        };
        const Reg low = in_range(node_.left());
        const Reg high = in_range(node_.right());
        const Reg packed =
            lane == Type::i32 ? binary(Sse::shufps, low, high, lanes_from(0, 2, 0, 2))
                              : binary(lane == Type::i8 ? Sse::packuswb : Sse::packssdw, low, high);
        // AVX2 packs each half on its own.
        return size_of(type_) == 32 ? unary(Sse::vpermq, packed, lanes_from(0, 2, 1, 3)) : packed;
    }

    Reg splat() {
        const Type lane = lane_of(type_);
        Reg value = is_float(lane) ? left() : move_in(left(), lane == Type::i64);
        if (has_avx2_) return unary(for_lane(Sse::vpbroadcastb, mask_of(type_)), value);
        if (lane == Type::i8) value = binary(Sse::punpcklbw, value, value);
        if (lane <= Type::i16) value = unary(Sse::pshuflw, value, lanes_from(0, 0, 0, 0));
        return unary(Sse::pshufd, value,
                     size_of(lane) == 8 ? lanes_from(0, 1, 0, 1) : lanes_from(0, 0, 0, 0));
    }

    Reg first_lane() {
        if (is_float(type_)) return left();
        const Reg source = left();
        return emit(selection_, X64::sse_to_integer, type_, fresh(), source,
                    type_ == Type::i64 ? Sse::movq_out : Sse::movd_out)
            .def;
    }

    Reg lanes_down() {
        if (node_.immediate < 16) return shift_by(Sse::psrldq_by, left(), node_.immediate);
        const Reg source = left();
        return emit(selection_, X64::sse_to_integer, type_, fresh(), source, Sse::vextracti128)
            .with_immediate(1)
            .def;
    }

    Selection& selection_;
    const Node& node_;
    Type type_;
    bool has_avx2_;
};

}  // namespace

void select_vector(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    if (const Reg result = VectorSelector(selection, id).select()) {
        return selection.copy(node.type, selection.def(id), result);
    }
    if (node.op == Op::select) return select_choice(selection, id);
    select_float(selection, id);
}

unsigned vector_cost(Op op, Type type, bool has_avx2) {
    const Type lane = lane_of(type);
    switch (op) {
        case Op::mul:
            if (lane == Type::i32) return has_avx2 ? 2 : 7;
            return lane == Type::i16 ? 1 : 0;
        case Op::shl:
        case Op::lshr: return lane == Type::i8 ? 0 : 1;
        case Op::ashr: return lane == Type::i16 || lane == Type::i32 ? 1 : 0;
        case Op::compare: return lane != Type::i64 || has_avx2 ? 1 : 0;
        case Op::select:
        case Op::narrow_pair: return 3;
        case Op::sign_extend: return 2;
        case Op::float_resize: return lane == Type::f64 ? 1 : 0;
        default: return is_lanewise(op) ? 1 : 0;
    }
}

}  // namespace bc::x64
