// Prologues and epilogues, and where things are in the frame between them.
#pragma once

#include "backend-x64/assembler.h"
#include "ir/machine/backend.h"
#include "ir/machine/frame.h"

namespace bc::x64 {

void lay_out_frame(Frame& frame, const machine::Function& function, const RegisterFile& registers);
void encode_prologue(Assembler& assembler, const Frame& frame, const Settings& settings);
// Up to and with the return.
void encode_epilogue(Assembler& assembler, const Frame& frame);

// The frame pointer is this far below the arguments on the stack.
constexpr int32_t frame_record_size = 16;

// `offset` counts from the stack pointer.
inline Rm local_address(const Frame& frame, int32_t offset) {
    if (!frame.has_frame_pointer || frame.is_realigned()) return Rm::memory(rsp, offset);
    return Rm::memory(rbp, offset - static_cast<int32_t>(frame.size()) + frame_record_size);
}

inline Rm incoming_address(const Frame& frame, int32_t offset) {
    if (frame.has_frame_pointer) return Rm::memory(rbp, offset + frame_record_size);
    return Rm::memory(rsp, offset + static_cast<int32_t>(frame.size()));
}

}  // namespace bc::x64
