// The unwinder undoes the codes from the last instruction to the first. It starts from the stack
// pointer, which stays put in the body, and needs the frame pointer only where the stack was
// realigned. Such a frame is described as if it ended below its saved registers, since the frame
// pointer may be at most 240 bytes above its end.
#include "objfile/coff/unwind_codes.h"

#include <algorithm>

namespace bc::objfile::coff {
namespace {

using enum FrameStep::Kind;

enum Operation : uint8_t {
    push_register = 0,
    allocate_large = 1,
    allocate_small = 2,
    set_frame_pointer = 3,
    save_vector_far = 9,
};

class CodeList {
public:
    // Codes are added in the prologue's order, so their words go in backwards.
    void add(uint32_t offset, Operation operation, uint32_t detail) {
        words_.push_back(static_cast<uint16_t>(offset | operation << 8 | detail << 12));
    }
    void add(uint32_t offset, Operation operation, uint32_t detail, uint32_t operand) {
        words_.push_back(static_cast<uint16_t>(operand >> 16));
        words_.push_back(static_cast<uint16_t>(operand));
        add(offset, operation, detail);
    }
    void allocate(uint32_t offset, uint32_t size) {
        if (size > 128) {
            add(offset, allocate_large, 1, size);
        } else if (size != 0) {
            add(offset, allocate_small, size / 8 - 1);
        }
    }

    void write(ByteWriter& out, uint32_t prologue_size, uint32_t frame_pointer) const {
        constexpr uint32_t version = 1;
        out.put(static_cast<uint32_t>(version | prologue_size << 8 | words_.size() << 16 |
                                      frame_pointer << 24));
        std::for_each(words_.rbegin(), words_.rend(), [&](uint16_t word) { out.put(word); });
        out.align(4);
    }

private:
    std::vector<uint16_t> words_;
};

}  // namespace

void put_unwind_codes(ByteWriter& out, std::span<const FrameStep> steps) {
    const std::span prologue(steps.begin(),
                             std::ranges::find(steps, begin_epilogue, &FrameStep::kind));
    const bool realigned = std::ranges::find(prologue, realign, &FrameStep::kind) != prologue.end();
    uint32_t bottom = 8;
    for (const FrameStep& step : prologue) {
        if (!realigned || step.kind != move_stack) bottom = std::max(bottom, step.depth);
    }
    if (realigned) bottom = static_cast<uint32_t>(align_up(bottom, 16));

    CodeList codes;
    uint32_t pushed = 8;
    uint32_t frame_pointer = 0;
    for (const FrameStep& step : prologue) {
        if (step.kind == push) {
            codes.add(step.offset, push_register, step.reg);
            pushed = step.depth;
        } else if (step.kind == anchor && realigned) {
            frame_pointer = step.reg | (bottom - step.depth);
        } else if (step.kind == move_stack) {
            codes.allocate(step.offset, bottom - pushed);
            if (realigned) codes.add(step.offset, set_frame_pointer, 0);
        } else if (step.kind == save) {
            codes.add(step.offset, save_vector_far, step.reg - 32U, bottom - step.depth);
        }
    }
    codes.write(out, prologue.empty() ? 0 : prologue.back().offset, frame_pointer);
}

}  // namespace bc::objfile::coff
