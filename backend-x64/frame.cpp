// Integer registers are pushed. The vector registers that Windows has a function keep are stored
// below them, and count as pushed in the Frame.
#include "backend-x64/frame.h"

#include "support/bits.h"

namespace bc::x64 {
namespace {

using enum FrameStep::Kind;

constexpr int32_t page_size = 4096;

RegSet saved_in(const Frame& frame, Bank bank) {
    return frame.saved & RegSet::of(bank);
}

// With the return address.
uint32_t pushed_depth(const Frame& frame) {
    return 8 * (saved_in(frame, Bank::integer).size() + (frame.has_frame_pointer ? 2 : 1));
}

// Visits each saved vector register with its depth and its address.
template <typename Visit>
void for_each_saved_vector(const Frame& frame, Visit visit) {
    uint32_t depth = frame.pushed_size;
    for (const Reg reg : saved_in(frame, Bank::floating)) {
        visit(reg, depth, incoming_address(frame, -static_cast<int32_t>(depth)));
        depth -= 16;
    }
}

// Touches each page of a large frame in turn, so that an overflow cannot step over the guard page.
void probe_stack(Assembler& assembler, int32_t size) {
    const Label again = assembler.make_label();
    assembler.move_immediate(scratch, 0);
    assembler.bind(again);
    assembler.alu_immediate(Alu::sub, Type::i64, scratch, page_size);
    assembler.alu(Alu::compare, Type::i32, scratch, Rm::memory(rsp, 0, scratch));
    assembler.alu_immediate(Alu::compare, Type::i64, scratch, page_size - size);
    assembler.jump_if(Flag::greater_equal, again);
}

}  // namespace

void lay_out_frame(Frame& frame, const machine::Function& function, const RegisterFile& registers) {
    frame.choose_saved(function, registers);
    const uint32_t vectors = saved_in(frame, Bank::floating).size();
    const uint32_t pushed = pushed_depth(frame);
    frame.lay_out(
        function,
        vectors == 0 ? pushed : static_cast<uint32_t>(align_up(pushed, 16)) + 16 * vectors,
        frame.has_frame_pointer ? Frame::Reach::from_above : Frame::Reach::from_below);
}

void FrameEncoder::note(FrameStep::Kind kind, uint32_t depth, Reg reg) {
    steps_.push_back(
        {kind, static_cast<uint8_t>(reg.index()), depth, assembler_.offset() - start_});
}

void FrameEncoder::prologue() {
    start_ = assembler_.offset();
    steps_.clear();
    uint32_t depth = 8;
    if (frame_.has_frame_pointer) {
        assembler_.push(rbp);
        note(push, depth += 8, rbp);
        assembler_.move(Type::i64, rbp, rsp);
        note(anchor, depth, rbp);
    }
    for (const Reg reg : saved_in(frame_, Bank::integer)) {
        assembler_.push(reg);
        note(push, depth += 8, reg);
    }
    if (const auto size = static_cast<int32_t>(frame_.size() - depth); size != 0) {
        // Windows commits a stack one page after another, so there the probes are a must.
        const bool probes = !settings_.optimize || settings_.target.system == System::windows;
        if (size >= page_size && probes) probe_stack(assembler_, size);
        assembler_.alu_immediate(Alu::sub, Type::i64, rsp, size);
        note(move_stack, frame_.size());
    }
    for_each_saved_vector(frame_, [&](Reg reg, uint32_t its_depth, const Rm& address) {
        assembler_.store(Type::f32x4, address, reg);
        note(save, its_depth, reg);
    });
    if (frame_.is_realigned()) {
        assembler_.alu_immediate(Alu::bit_and, Type::i64, rsp,
                                 -static_cast<int32_t>(frame_.alignment));
        note(realign);
    }
}

void FrameEncoder::epilogue() {
    note(begin_epilogue);
    for_each_saved_vector(frame_, [&](Reg reg, uint32_t, const Rm& address) {
        assembler_.move(Type::f32x4, reg, address);
    });
    if (frame_.has_frame_pointer && saved_in(frame_, Bank::integer).empty()) {
        assembler_.byte(opcode::leave);
    } else {
        pop_registers();
    }
    if (frame_.has_frame_pointer) note(drop_anchor, 8);
    assembler_.byte(opcode::ret);
    note(end_epilogue);
}

void FrameEncoder::pop_registers() {
    uint32_t depth = pushed_depth(frame_);
    if (frame_.is_realigned()) {
        assembler_.lea(Type::i64, rsp, incoming_address(frame_, -static_cast<int32_t>(depth)));
    } else if (frame_.size() != depth) {
        assembler_.alu_immediate(Alu::add, Type::i64, rsp,
                                 static_cast<int32_t>(frame_.size() - depth));
        note(move_stack, depth);
    }
    for (RegSet left = saved_in(frame_, Bank::integer); !left.empty(); left.remove(left.last())) {
        assembler_.pop(left.last());
        note(move_stack, depth -= 8);
    }
    if (frame_.has_frame_pointer) assembler_.pop(rbp);
}

}  // namespace bc::x64
