#include "ir/machine/frame.h"

#include <algorithm>

#include "support/bits.h"
#include "support/error.h"

namespace bc::ir::machine {
namespace {

constexpr uint64_t max_frame_size = uint64_t{1} << 30;
constexpr uint64_t max_small_slot = 16;

}  // namespace

void Frame::choose_saved(const Function& function, const RegisterFile& registers) {
    saved = function.written_registers & registers.callee_saved;
    has_frame_pointer = function.needs_frame_pointer;
}

// Small slots go next to the register that finds them, where offsets are short.
void Frame::lay_out(const Function& function, uint32_t pushed, Reach reach) {
    pushed_size = pushed;
    alignment = 16;
    slot_offsets.resize(function.slots.size());
    uint64_t top = function.outgoing_size;
    for (const bool small : {reach == Reach::from_below, reach == Reach::from_above}) {
        for (const SlotId id : function.slots.ids()) {
            const Slot& slot = function.slots[id];
            if ((slot.size <= max_small_slot) != small) continue;
            alignment = std::max(alignment, slot.alignment);
            top = align_up(top, slot.alignment);
            slot_offsets[id] = static_cast<uint32_t>(top);
            top += std::min(slot.size, max_frame_size);
        }
    }
    if (top >= max_frame_size) throw Error("Its variables and temporaries take more than 1 GiB.");
    const bool needs_alignment = function.makes_calls || !function.slots.empty();
    local_size = needs_alignment ? static_cast<uint32_t>(align_up(top + pushed, 16)) - pushed : 0;
}

}  // namespace bc::ir::machine
