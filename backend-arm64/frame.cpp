#include "backend-arm64/frame.h"

#include "backend-arm64/convention.h"

namespace bc::arm64 {
namespace {

using enum FrameStep::Kind;

constexpr uint32_t page_size = 4096;

}  // namespace

// Only a leaf that keeps everything in registers goes without a frame record.
void FrameEncoder::lay_out(const machine::Function& function) {
    frame_.choose_saved(function, aapcs_registers);
    frame_.has_frame_pointer |= function.makes_calls || !function.slots.empty();
    pushed_.clear();
    if (frame_.has_frame_pointer) pushed_.push_back({frame_pointer, link_register});
    for (const Reg reg : frame_.saved) {
        if (!pushed_.empty() && !pushed_.back().second &&
            bank_of(pushed_.back().first) == bank_of(reg)) {
            pushed_.back().second = reg;
        } else {
            pushed_.push_back({reg, {}});
        }
    }
    frame_.lay_out(function, static_cast<uint32_t>(16 * pushed_.size()), Frame::Reach::from_below);
}

void FrameEncoder::transfer(const Pair& pair, bool is_push) {
    const bool is_float = bank_of(pair.first) == Bank::floating;
    const Type type = is_float ? Type::f64 : Type::i64;
    const AsmOperand place =
        is_push ? memory(stack_pointer, -16).pre() : memory(stack_pointer, 16).post();
    if (pair.second) {
        const uint32_t id = is_push ? (is_float ? Inst::kIdStp_v : Inst::kIdStp)
                                    : (is_float ? Inst::kIdLdp_v : Inst::kIdLdp);
        return assembler_.emit(id, {named(pair.first, type), named(pair.second, type), place});
    }
    const uint32_t id = is_push ? (is_float ? Inst::kIdStr_v : Inst::kIdStr)
                                : (is_float ? Inst::kIdLdr_v : Inst::kIdLdr);
    assembler_.emit(id, {named(pair.first, type), place});
}

// Touches each page of a large frame in turn, so that an overflow cannot step over the guard page.
void FrameEncoder::probe_stack() {
    const Label again = assembler_.make_label();
    assembler_.add_immediate(address_scratch, stack_pointer, 0);
    assembler_.move_immediate(Type::i32, scratch, frame_.local_size / page_size);
    assembler_.bind(again);
    assembler_.add_immediate(address_scratch, address_scratch, -int64_t{page_size});
    assembler_.emit(Inst::kIdLdr, {named(zero_register), memory(address_scratch)});
    assembler_.add_immediate(scratch, scratch, -1);
    assembler_.jump_if_zero(false, Type::i32, scratch, again);
}

void FrameEncoder::prologue() {
    steps_.clear();
    uint32_t depth = 0;
    for (const Pair& pair : pushed_) {
        transfer(pair, true);
        note(push, depth += 16, pair.first);
        if (pair.second) note(save, depth - 8, pair.second);
        if (pair.first != frame_pointer) continue;
        assembler_.add_immediate(frame_pointer, stack_pointer, 0);
        note(anchor, depth, frame_pointer);
    }
    if (frame_.local_size >= page_size && !settings_.optimize) probe_stack();
    assembler_.add_immediate(stack_pointer, stack_pointer, -int64_t{frame_.local_size});
    if (frame_.is_realigned()) {
        assembler_.add_immediate(scratch, stack_pointer, 0);
        assembler_.emit(Inst::kIdAnd,
                        {named(stack_pointer), named(scratch), Imm(-int64_t{frame_.alignment})});
    }
}

void FrameEncoder::epilogue() {
    note(begin_epilogue);
    uint32_t depth = frame_.pushed_size;
    if (frame_.local_size != 0 || frame_.is_realigned()) {
        assembler_.add_immediate(stack_pointer, frame_pointer, frame_record_size - int64_t{depth});
    }
    for (size_t i = pushed_.size(); i-- > 0;) {
        transfer(pushed_[i], false);
        note(pushed_[i].first == frame_pointer ? drop_anchor : move_stack, depth -= 16);
    }
    assembler_.emit(Inst::kIdRet, {named(link_register)});
    note(end_epilogue);
}

}  // namespace bc::arm64
