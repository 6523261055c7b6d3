#include "support/call_chain.h"

#include <unwind.h>

namespace bc {
namespace {

#if defined(__aarch64__)
constexpr int dwarf_frame_register = 29;
#else
constexpr int dwarf_frame_register = 6;
#endif

// The two words at that place, or null.
const uintptr_t* words_on(const Stack& stack, uintptr_t place) {
    const bool is_inside = place % 8 == 0 && place >= stack.bottom() && place <= stack.top() - 16;
    return is_inside ? reinterpret_cast<const uintptr_t*>(place) : nullptr;
}

}  // namespace

Registers registers_of(const ucontext_t& context) {
#if defined(__aarch64__)
    return {context.uc_mcontext.pc, context.uc_mcontext.sp, context.uc_mcontext.regs[29]};
#else
    const auto value = [&](int which) {
        return static_cast<uintptr_t>(context.uc_mcontext.gregs[which]);
    };
    return {value(REG_RIP), value(REG_RSP), value(REG_RBP)};
#endif
}

bool CallChain::add(uintptr_t return_address) {
    if (count_ == addresses_.size()) return false;
    addresses_[count_++] = return_address;
    return true;
}

Registers CallChain::leave_c_frames(Registers interrupted) {
    if (!_Unwind_FindEnclosingFunction(reinterpret_cast<void*>(interrupted.pc + 1)))
        return interrupted;
    struct Walk {
        CallChain& chain;
        Registers at;
        bool is_in_handler = true;
    } walk = {*this, interrupted};
    const auto step = [](_Unwind_Context* frame, void* argument) {
        auto& [chain, at, is_in_handler] = *static_cast<Walk*>(argument);
        const uintptr_t pc = _Unwind_GetIP(frame);
        if (is_in_handler) {
            is_in_handler = pc != at.pc;
            return _URC_NO_REASON;
        }
        at = {pc, _Unwind_GetCFA(frame), _Unwind_GetGR(frame, dwarf_frame_register)};
        return chain.add(pc) ? _URC_NO_REASON : _URC_END_OF_STACK;
    };
    _Unwind_Backtrace(step, &walk);
    return walk.at;
}

void CallChain::add_caller_of_nothing(Registers registers, const Stack& stack) {
    if (const uintptr_t* top = words_on(stack, registers.stack)) add(*top);
}

void CallChain::follow_frame_pointers(Registers registers, const Stack& stack) {
    uintptr_t frame = registers.frame;
    while (const uintptr_t* saved = words_on(stack, frame)) {
        if (!add(saved[1]) || saved[0] <= frame) return;
        frame = saved[0];
    }
}

}  // namespace bc
