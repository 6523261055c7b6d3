// Turns a function whose registers are allocated into bytes.
#pragma once

#include <vector>

#include "backend-arm64/frame.h"
#include "backend-arm64/memory.h"
#include "backend-arm64/sequences.h"

namespace bc::arm64 {

class Encoder {
public:
    explicit Encoder(const Settings& settings)
        : assembler_(settings.keep_listing),
          frame_(assembler_, settings),
          memory_(assembler_, frame_.frame()) {}

    // Throws an Error for a function that is too large for any branch to cross.
    Extent encode(const machine::Function& function, Code& code);
    // Of the function that was encoded last.
    const Frame& frame() const { return frame_.frame(); }
    std::span<const FrameStep> frame_steps() const { return frame_.steps(); }
    const Listing& listing() const { return assembler_.listing(); }

private:
    bool assemble(Code& code, bool is_far);
    void encode_run(Code& code, std::span<const Instruction> instructions);
    void encode(const Instruction& instruction);
    void encode_own(const Instruction& instruction);
    void plain(const Instruction& instruction);
    void conditional(const Instruction& instruction);
    void modified(const Instruction& instruction);
    void widen(const Instruction& instruction);
    void lane(const Instruction& instruction);
    void branch(const Instruction& instruction);
    void failure_path(const Instruction& check);
    void jump_to(BlockId target);

    Assembler assembler_;
    FrameEncoder frame_;
    MemoryEncoder memory_;
    const machine::Function* function_ = nullptr;
    BlockId block_;
    BlockId next_block_;
    std::vector<std::pair<Label, const Instruction*>> failures_;
    JumpTables tables_;
};

}  // namespace bc::arm64
