// Prologues and epilogues, and where things are in the frame between them.
#pragma once

#include "backend-x64/assembler.h"
#include "ir/machine/backend.h"
#include "ir/machine/frame.h"
#include "support/frame_step.h"

namespace bc::x64 {

void lay_out_frame(Frame& frame, const machine::Function& function, const RegisterFile& registers);

// Also notes what it does to the stack, for the unwind tables.
class FrameEncoder {
public:
    FrameEncoder(Assembler& assembler, const Frame& frame, const Settings& settings)
        : assembler_(assembler), frame_(frame), settings_(settings) {}

    // Starts a function.
    void prologue();
    // Up to and with the return.
    void epilogue();

    std::span<const FrameStep> steps() const { return steps_; }

private:
    void pop_registers();
    void note(FrameStep::Kind kind, uint32_t depth = 0, Reg reg = {});

    Assembler& assembler_;
    const Frame& frame_;
    const Settings& settings_;
    uint32_t start_ = 0;
    std::vector<FrameStep> steps_;
};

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
