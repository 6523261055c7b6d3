#include "backend-arm64/operands.h"
#include "backend-arm64/select.h"
#include "support/error.h"

namespace bc::arm64 {
namespace {

// The conversions to integers saturate and turn NaN into 0, just as the IR's do.
uint32_t instruction_for(Op op) {
    switch (op) {
        case Op::fadd: return Inst::kIdFadd_v;
        case Op::fsub: return Inst::kIdFsub_v;
        case Op::fmul: return Inst::kIdFmul_v;
        case Op::fdiv: return Inst::kIdFdiv_v;
        case Op::fneg: return Inst::kIdFneg_v;
        case Op::sqrt: return Inst::kIdFsqrt_v;
        case Op::float_resize: return Inst::kIdFcvt_v;
        case Op::signed_to_float: return Inst::kIdScvtf_v;
        case Op::unsigned_to_float: return Inst::kIdUcvtf_v;
        case Op::float_to_signed: return Inst::kIdFcvtzs_v;
        case Op::float_to_unsigned: return Inst::kIdFcvtzu_v;
        case Op::bitcast: return Inst::kIdFmov_v;
        default: internal_error("AArch64 cannot select an operation");
    }
}

}  // namespace

void select_float(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    emit(selection, instruction_for(node.op), node.type, selection.def(id),
         {selection.use(node.left()), node.right() ? selection.use(node.right()) : Reg()},
         selection[node.left()].type);
}

}  // namespace bc::arm64
