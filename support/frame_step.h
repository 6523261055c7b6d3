// What one instruction of a prologue or an epilogue does to the stack. The back ends note these,
// and objfile/unwind.h turns them into unwind tables.
#pragma once

#include <cstdint>

namespace bc {

// A depth is a distance below the place where the stack pointer was before the call.
struct FrameStep {
    enum class Kind : uint8_t {
        push,            // `reg` is stored at `depth`, where the stack pointer now is.
        save,            // `reg` is stored at `depth`.
        move_stack,      // The stack pointer is now at `depth`.
        anchor,          // `reg` is now the frame pointer, at `depth`.
        realign,         // The stack pointer is rounded down, to an unknown depth.
        begin_epilogue,  // What follows holds until `end_epilogue`.
        drop_anchor,  // The frame pointer is the caller's again; the stack pointer is at `depth`.
        end_epilogue,
    };

    Kind kind;
    uint8_t reg = 0;  // By its encoding; the float registers start at 32.
    uint32_t depth = 0;
    uint32_t offset = 0;  // Of the end of the instruction, from the function's start.
};

}  // namespace bc
