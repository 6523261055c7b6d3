#include "objfile/call_frames.h"

#include <array>

namespace bc::objfile {
namespace {

enum Operation : uint8_t {
    advance_by_word = 0x04,
    saved_at_any = 0x05,
    remember = 0x0a,
    restore = 0x0b,
    define_frame = 0x0c,
    define_frame_offset = 0x0e,
    advance = 0x40,  // These two have an operand in their low six bits.
    saved_at = 0x80,
};

constexpr uint8_t stack_pointer(Arch arch) {
    return arch == Arch::x86_64 ? 7 : 31;
}

// DWARF starts the float registers at 64 on AArch64 and at 17 on x86-64, and orders the first eight
// of x86-64 otherwise than their encodings.
uint8_t dwarf_number(Arch arch, uint8_t reg) {
    if (arch == Arch::arm64) return reg < 32 ? reg : reg + 32;
    constexpr std::array<uint8_t, 8> first_eight = {0, 2, 1, 3, 7, 6, 4, 5};
    if (reg < first_eight.size()) return first_eight[reg];
    return reg < 32 ? reg : reg - 15;
}

void end_record(ByteWriter& table, uint32_t start) {
    table.patch(start, table.align(8) - start - 4);
}

// The frame's address is the stack pointer's before the call, so an offset from it is a depth.
class ProgramWriter {
public:
    ProgramWriter(ByteWriter& table, Arch arch) : table_(table), arch_(arch) {}

    void write(const FrameStep& step) {
        using enum FrameStep::Kind;
        const bool moves_stack = step.kind == push || step.kind == move_stack;
        if (moves_stack && !anchored_) {
            put(step, define_frame_offset);
            table_.put_uleb(step.depth);
        }
        if (step.kind == push || step.kind == save) {
            const uint8_t reg = dwarf_number(arch_, step.reg);
            put(step, reg < 64 ? saved_at | reg : saved_at_any);
            if (reg >= 64) table_.put_byte(reg);
            table_.put_uleb(step.depth / 8);
        } else if (step.kind == anchor || step.kind == drop_anchor) {
            anchored_ = step.kind == anchor;
            put(step, define_frame);
            table_.put_byte(anchored_ ? dwarf_number(arch_, step.reg) : stack_pointer(arch_));
            table_.put_uleb(step.depth);
        } else if (step.kind == begin_epilogue) {
            anchored_in_body_ = anchored_;
            table_.put_byte(remember);
        } else if (step.kind == end_epilogue) {
            anchored_ = anchored_in_body_;
            put(step, restore);
        }
    }

private:
    void put(const FrameStep& step, uint8_t operation) {
        const uint32_t distance = step.offset - offset_;
        offset_ = step.offset;
        if (distance >= 64) {
            table_.put_byte(advance_by_word);
            table_.put(distance);
        } else if (distance != 0) {
            table_.put_byte(static_cast<uint8_t>(advance | distance));
        }
        table_.put_byte(operation);
    }

    ByteWriter& table_;
    Arch arch_;
    uint32_t offset_ = 0;
    bool anchored_ = false;
    bool anchored_in_body_ = false;
};

}  // namespace

void put_common_entry(ByteWriter& table, Arch arch) {
    using Bytes = std::initializer_list<uint8_t>;
    const uint8_t return_address = arch == Arch::x86_64 ? 16 : 30;
    constexpr uint8_t minus_eight = 0x78;
    constexpr uint8_t four_byte_distance = 0x1b;
    const uint32_t start = table.put_zeros(8);
    // The version, the kinds of extra data, the units of code and of stack, and the extra data.
    table.put_all(Bytes{1, 'z', 'R', 0, 1, minus_eight, return_address, 1, four_byte_distance});
    if (arch == Arch::x86_64) {
        table.put_all(Bytes{define_frame, stack_pointer(Arch::x86_64), 8, saved_at | 16, 1});
    } else {
        table.put_all(Bytes{define_frame, stack_pointer(Arch::arm64), 0});
    }
    end_record(table, start);
}

uint32_t put_function_entry(ByteWriter& table, Arch arch, uint32_t size,
                            std::span<const FrameStep> steps) {
    const uint32_t start = table.size();
    // Its length, the distance back to the CIE, the function's place and its size.
    table.put(std::array<uint32_t, 4>{0, start + 4, 0, size});
    table.put_byte(0);  // The length of the data that this format has no use for.
    ProgramWriter program(table, arch);
    for (const FrameStep& step : steps) {
        if (step.offset < size) program.write(step);
    }
    end_record(table, start);
    return start + 8;
}

}  // namespace bc::objfile
