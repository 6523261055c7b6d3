// Turns a function whose registers are allocated into bytes.
#pragma once

#include <vector>

#include "backend-x64/assembler.h"
#include "backend-x64/frame.h"
#include "backend-x64/sequences.h"
#include "ir/machine/backend.h"
#include "ir/machine/frame.h"

namespace bc::x64 {

class Encoder {
public:
    Encoder(const Settings& settings, const RegisterFile& registers)
        : settings_(settings), registers_(registers), assembler_(settings.has_avx2) {}

    Extent encode(const machine::Function& function, Code& code);
    const Frame& frame() const { return frame_; }
    std::span<const FrameStep> frame_steps() const { return frame_encoder_.steps(); }

private:
    struct Failure {
        Label label;
        const Instruction* check = nullptr;
    };

    uint32_t assemble(Code& code);
    void encode(const Instruction& instruction);
    void encode_own(const Instruction& instruction);
    Rm rm_of(const Instruction& instruction);
    void constant(const Instruction& instruction);
    void store(const Instruction& instruction);
    void call(const Instruction& instruction);
    void alu(const Instruction& instruction);
    void alu_to_memory(const Instruction& instruction);
    void multiply(const Instruction& instruction);
    void shift(const Instruction& instruction);
    void compare(const Instruction& instruction);
    void branch(Flag flag);
    void sse_binary(const Instruction& instruction);
    void sse_unary(const Instruction& instruction);
    void sse_shift(const Instruction& instruction);
    void lane_numbers(const Instruction& instruction);
    void atomic(const Instruction& instruction, unsigned operation);
    void failure_path(const Failure& failure);
    void jump_to(BlockId target);
    void leave_wide_vectors();

    const Settings& settings_;
    const RegisterFile& registers_;
    Assembler assembler_;
    const machine::Function* function_ = nullptr;
    Frame frame_;
    FrameEncoder frame_encoder_{assembler_, frame_, settings_};
    BlockId block_;
    BlockId next_block_;
    bool flags_are_live_ = false;  // From a compare to its user, so that no `xor` comes between.
    std::vector<Failure> failures_;
    JumpTables tables_;
};

}  // namespace bc::x64
