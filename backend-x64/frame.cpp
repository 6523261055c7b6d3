#include "backend-x64/frame.h"

namespace bc::x64 {
namespace {

constexpr int32_t page_size = 4096;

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
    frame.lay_out(function, 8 * (frame.saved.size() + (frame.has_frame_pointer ? 2 : 1)));
}

void encode_prologue(Assembler& assembler, const Frame& frame, const Settings& settings) {
    if (frame.has_frame_pointer) {
        assembler.push(rbp);
        assembler.move(Type::i64, rbp, rsp);
    }
    for (const Reg reg : frame.saved) assembler.push(reg);
    const auto size = static_cast<int32_t>(frame.local_size);
    if (size >= page_size && !settings.optimize) probe_stack(assembler, size);
    if (size != 0) assembler.alu_immediate(Alu::sub, Type::i64, rsp, size);
    if (frame.is_realigned()) {
        assembler.alu_immediate(Alu::bit_and, Type::i64, rsp,
                                -static_cast<int32_t>(frame.alignment));
    }
}

void encode_epilogue(Assembler& assembler, const Frame& frame) {
    if (frame.has_frame_pointer && frame.saved.empty()) {
        assembler.byte(0xc9);  // leave
    } else {
        if (frame.is_realigned()) {
            assembler.lea(Type::i64, rsp,
                          Rm::memory(rbp, -8 * static_cast<int32_t>(frame.saved.size())));
        } else if (frame.local_size != 0) {
            assembler.alu_immediate(Alu::add, Type::i64, rsp,
                                    static_cast<int32_t>(frame.local_size));
        }
        for (RegSet left = frame.saved; !left.empty(); left.remove(left.last())) {
            assembler.pop(left.last());
        }
        if (frame.has_frame_pointer) assembler.pop(rbp);
    }
    assembler.byte(0xc3);
}

}  // namespace bc::x64
