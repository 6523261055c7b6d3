// The layout of a stack frame. From the top down: what the call and the prologue push, the slots,
// and the arguments of calls. The stack pointer stays put between prologue and epilogue.
#pragma once

#include <cstdint>

#include "ir/machine/function.h"

namespace bc::ir::machine {

struct Frame {
    // From which end the code finds the slots.
    enum class Reach : uint8_t { from_below, from_above };

    RegSet saved;  // The callee-saved registers in use. The frame pointer counts if it is not one.
    bool has_frame_pointer = false;
    // Above 16, the prologue also rounds the stack pointer down, so that only it finds the slots,
    // and only the frame pointer finds the rest.
    uint32_t alignment = 16;
    uint32_t pushed_size = 0;  // The return address, the frame pointer and the saved registers.
    uint32_t local_size = 0;   // What lies below those.
    IdVector<SlotId, uint32_t> slot_offsets;  // From the stack pointer.

    // From the stack pointer to where it was before the call.
    uint32_t size() const { return pushed_size + local_size; }
    bool is_realigned() const { return alignment > 16; }

    // Sets `saved` and `has_frame_pointer`, from which a back end knows what it will push.
    void choose_saved(const Function& function, const RegisterFile& registers);
    // Sets the rest. Throws an Error if the frame is too large.
    void lay_out(const Function& function, uint32_t pushed, Reach reach);
};

}  // namespace bc::ir::machine
