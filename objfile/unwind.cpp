#include "objfile/unwind.h"

#include "objfile/call_frames.h"
#include "objfile/coff/unwind_codes.h"

namespace bc::objfile {

void UnwindTable::add(SymbolId function, uint32_t start, uint32_t size,
                      std::span<const FrameStep> steps) {
    if (target_.system == System::windows) {
        add_windows_entry(function, start, size, steps);
    } else {
        add_call_frame(function, size, steps);
    }
}

void UnwindTable::add_call_frame(SymbolId function, uint32_t size,
                                 std::span<const FrameStep> steps) {
    if (table_.size() == 0) {
        table_.reserve(4096);
        put_common_entry(table_, target_.arch);
    }
    relocations_.push_back({put_function_entry(table_, target_.arch, size, steps), function, 0,
                            RelocationKind::relative32});
}

// An entry is the function's start, its end, and the place of its codes.
void UnwindTable::add_windows_entry(SymbolId function, uint32_t start, uint32_t size,
                                    std::span<const FrameStep> steps) {
    for (const uint32_t addend : {0U, size, windows_codes_.size() - start}) {
        relocations_.push_back({table_.put_zeros(4), function, static_cast<int32_t>(addend),
                                RelocationKind::image_offset32});
    }
    coff::put_unwind_codes(windows_codes_, steps);
}

Section UnwindTable::finish(Section& code) {
    if (target_.system != System::windows) {
        return {.kind = SectionKind::call_frames,
                .alignment = 8,
                .bytes = table_.take(),
                .relocations = std::move(relocations_)};
    }
    code.bytes.resize(align_up(code.size(), 4));
    for (size_t third = 2; third < relocations_.size(); third += 3) {
        relocations_[third].addend += static_cast<int32_t>(code.size());
    }
    code.bytes.insert(code.bytes.end(), windows_codes_.bytes().begin(),
                      windows_codes_.bytes().end());
    return {.kind = SectionKind::function_table,
            .alignment = 4,
            .bytes = table_.take(),
            .relocations = std::move(relocations_)};
}

}  // namespace bc::objfile
