// The tables that let debuggers, profilers and exceptions walk the stack: DWARF's call frame
// information, or Windows' unwind codes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "objfile/bytes.h"
#include "objfile/object.h"
#include "support/frame_step.h"

namespace bc::objfile {

// Collects the entries for the functions of one code section.
class UnwindTable {
public:
    explicit UnwindTable(Target target) : target_(target) {}

    // `start` is the function's offset in the section.
    void add(SymbolId function, uint32_t start, uint32_t size, std::span<const FrameStep> steps);

    // Windows' codes are appended to the code, where a function's own symbol reaches them.
    Section finish(Section& code);

private:
    void add_call_frame(SymbolId function, uint32_t size, std::span<const FrameStep> steps);
    void add_windows_entry(SymbolId function, uint32_t start, uint32_t size,
                           std::span<const FrameStep> steps);

    Target target_;
    ByteWriter table_;
    ByteWriter windows_codes_;
    std::vector<Relocation> relocations_;
};

}  // namespace bc::objfile
