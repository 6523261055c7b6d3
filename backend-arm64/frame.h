// Prologues and epilogues. Slots are found from the stack pointer, since offsets upwards reach
// furthest.
#pragma once

#include "backend-arm64/assembler.h"
#include "ir/machine/backend.h"
#include "ir/machine/frame.h"
#include "support/frame_step.h"

namespace bc::arm64 {

// The frame pointer is this far below the arguments on the stack.
constexpr int32_t frame_record_size = 16;

// Also notes what it does to the stack, for the unwind tables.
class FrameEncoder {
public:
    FrameEncoder(Assembler& assembler, const Settings& settings)
        : assembler_(assembler), settings_(settings) {}

    void lay_out(const machine::Function& function);
    const Frame& frame() const { return frame_; }

    // Starts a function.
    void prologue();
    // Up to and with the return.
    void epilogue();

    std::span<const FrameStep> steps() const { return steps_; }

private:
    // Sixteen bytes of the stack. The second may be none.
    struct Pair {
        Reg first;
        Reg second;
    };

    void transfer(const Pair& pair, bool is_push);
    void probe_stack();
    void note(FrameStep::Kind kind, uint32_t depth = 0, Reg reg = {}) {
        steps_.push_back({kind, static_cast<uint8_t>(reg.index()), depth, assembler_.offset()});
    }

    Assembler& assembler_;
    const Settings& settings_;
    Frame frame_;
    std::vector<Pair> pushed_;
    std::vector<FrameStep> steps_;
};

}  // namespace bc::arm64
