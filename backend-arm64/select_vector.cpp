#include <utility>

#include "backend-arm64/operands.h"
#include "backend-arm64/select.h"
#include "ir/machine/patterns.h"

namespace bc::arm64 {
namespace {

// The bitwise instructions know only bytes.
constexpr Type bytes = Type::i8x16;

// Emits the instructions for one node. Those that give a register put their result in a new one.
class NeonSelector {
public:
    NeonSelector(Selection& selection, NodeId id)
        : selection_(selection), node_(selection[id]), type_(node_.type) {}

    // Gives nothing for the operations that have the same instructions as for a scalar.
    Reg select() {
        switch (node_.op) {
            case Op::add: return apply(Inst::kIdAdd_v, type_, operands());
            case Op::sub: return apply(Inst::kIdSub_v, type_, operands());
            case Op::mul: return apply(Inst::kIdMul_v, type_, operands());
            case Op::neg: return apply(Inst::kIdNeg_v, type_, operands());
            case Op::bit_and: return apply(Inst::kIdAnd_v, bytes, operands());
            case Op::bit_or: return apply(Inst::kIdOrr_v, bytes, operands());
            case Op::bit_xor: return apply(Inst::kIdEor_v, bytes, operands());
            case Op::bit_not: return apply(Inst::kIdMvn_v, bytes, operands());
            case Op::narrow_pair: return apply(Inst::kIdUzp1_v, type_, operands());
            case Op::shl: return shift(Inst::kIdShl_v, Inst::kIdUshl_v);
            case Op::lshr: return shift(Inst::kIdUshr_v, Inst::kIdUshl_v);
            case Op::ashr: return shift(Inst::kIdSshr_v, Inst::kIdSshl_v);
            case Op::compare: return compare();
            case Op::select: return choose();
            case Op::zero_extend: return widen(Inst::kIdUxtl_v, Inst::kIdUxtl2_v, type_);
            case Op::sign_extend: return widen(Inst::kIdSxtl_v, Inst::kIdSxtl2_v, type_);
            case Op::float_resize: return widen(Inst::kIdFcvtl_v, Inst::kIdFcvtl2_v, type_);
            case Op::signed_to_float:
                if (type_ == Type::f32x4) return {};
                return apply(Inst::kIdScvtf_v, type_,
                             {widen(Inst::kIdSxtl_v, Inst::kIdSxtl2_v, Type::i64x2)});
            case Op::bitcast: return operands()[0];
            case Op::splat:
                if (is_float(lane_of(type_)))
                    return special(A64::lane, Inst::kIdDup_v, operands()).def;
                return emit(selection_, Inst::kIdDup_v, type_, fresh(), operands(), lane_of(type_))
                    .def;
            case Op::lane_numbers: return special(A64::lane_numbers, 0, {}).def;
            case Op::first_lane:
                return is_float(type_) ? operands()[0]
                                       : special(A64::lane, Inst::kIdUmov_v, operands()).def;
            case Op::lanes_down: {
                const Reg source = operands()[0];
                return emit(selection_, Inst::kIdExt_v, bytes, fresh(), {source, source})
                    .with_immediate(node_.immediate)
                    .def;
            }
            default: return {};
        }
    }

private:
    Reg fresh() { return selection_.temporary(type_); }

    std::array<Reg, 3> operands() {
        std::array<Reg, 3> regs;
        for (size_t i = 0; i < regs.size() && node_.in[i]; ++i)
            regs[i] = selection_.use(node_.in[i]);
        return regs;
    }

    Reg apply(uint32_t id, Type arrangement, std::array<Reg, 3> uses) {
        return emit(selection_, id, arrangement, fresh(), uses).def;
    }

    Instruction& special(A64 opcode, uint32_t id, std::array<Reg, 3> uses) {
        return emit(selection_, opcode, id, type_, fresh(), uses, 0);
    }

    // By a register, a negative count shifts to the right.
    Reg shift(uint32_t by_constant, uint32_t by_register) {
        const int64_t mask = bits_of(lane_of(type_)) - 1;
        const Reg value = selection_.use(node_.left());
        if (const std::optional<int64_t> count = selection_.graph().constant_of(node_.right())) {
            if ((*count & mask) == 0) return value;
            return emit(selection_, by_constant, type_, fresh(), {value})
                .with_immediate(*count & mask)
                .def;
        }
        Reg count = apply(Inst::kIdAnd_v, bytes,
                          {selection_.use(node_.right()), selection_.constant(type_, mask)});
        if (node_.op != Op::shl) count = apply(Inst::kIdNeg_v, type_, {count});
        return apply(by_register, type_, {value, count});
    }

    // There is only "equal", "greater" and "at least".
    Reg compare() {
        using enum Condition;
        std::array<Reg, 3> uses = operands();
        Condition condition = node_.condition;
        if (is_less(condition)) {
            std::swap(uses[0], uses[1]);
            condition = mirrored(condition);
        }
        switch (condition) {
            case sgt: return apply(Inst::kIdCmgt_v, type_, uses);
            case sge: return apply(Inst::kIdCmge_v, type_, uses);
            case ugt: return apply(Inst::kIdCmhi_v, type_, uses);
            case uge: return apply(Inst::kIdCmhs_v, type_, uses);
            case fgt: return apply(Inst::kIdFcmgt_v, type_, uses);
            case fge: return apply(Inst::kIdFcmge_v, type_, uses);
            default: break;
        }
        const Reg equal =
            apply(is_float(condition) ? Inst::kIdFcmeq_v : Inst::kIdCmeq_v, type_, uses);
        return condition == ne || condition == fne ? apply(Inst::kIdMvn_v, bytes, {equal}) : equal;
    }

    Reg choose() {
        const std::optional<Condition> keeps = match_extreme(selection_.graph(), node_);
        if (!keeps || lane_of(type_) > Type::i32) {
            Instruction& blend = special(A64::blend, 0, operands());
            blend.overlap = Overlap::only_first;
            return blend.def;
        }
        const uint32_t id = is_signed(*keeps)
                                ? (is_less(*keeps) ? Inst::kIdSmin_v : Inst::kIdSmax_v)
                                : (is_less(*keeps) ? Inst::kIdUmin_v : Inst::kIdUmax_v);
        return apply(id, type_, {selection_.use(node_.in[1]), selection_.use(node_.in[2])});
    }

    Reg widen(uint32_t of_lower_half, uint32_t of_upper_half, Type to) {
        const Node& source = selection_[node_.left()];
        if (source.op == Op::lanes_down && source.immediate == 8) {
            return emit(selection_, of_upper_half, to, fresh(), {selection_.use(source.left())},
                        source.type)
                .def;
        }
        return emit(selection_, A64::widen, of_lower_half, to, fresh(), operands(),
                    static_cast<uint8_t>(source.type))
            .def;
    }

    Selection& selection_;
    const Node& node_;
    Type type_;
};

}  // namespace

void select_vector(Selection& selection, NodeId id) {
    const Reg result = NeonSelector(selection, id).select();
    if (!result) return select_float(selection, id);
    selection.copy(selection[id].type, selection.def(id), result);
}

unsigned vector_cost(Op op, Type type) {
    const Type lane = lane_of(type);
    switch (op) {
        case Op::mul: return lane == Type::i64 ? 0 : 1;
        case Op::float_resize: return lane == Type::f64 ? 1 : 0;
        default: return is_lanewise(op) ? 1 : 0;
    }
}

}  // namespace bc::arm64
