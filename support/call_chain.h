// Traces the calls that led to a signal, from inside its handler, where nothing may be allocated.
// Generated code keeps frame pointers and has no unwind tables. With C it is the other way round.
#pragma once

#include <ucontext.h>

#include <array>
#include <cstdint>
#include <vector>

#include "support/stack.h"

namespace bc {

struct Registers {
    uintptr_t pc, stack, frame;
};

Registers registers_of(const ucontext_t& context);

class CallChain {
public:
    // Adds calls for as long as there are unwind tables, and gives the registers of the first frame
    // without. `interrupted` must be what the running handler was given.
    Registers leave_c_frames(Registers interrupted);
    // For a call of a bad address, which has pushed its return address and no more.
    void add_caller_of_nothing(Registers registers, const Stack& stack);
    void follow_frame_pointers(Registers registers, const Stack& stack);

    std::vector<uintptr_t> return_addresses() const {
        return {addresses_.data(), addresses_.data() + count_};
    }

private:
    bool add(uintptr_t return_address);

    std::array<uintptr_t, 256> addresses_;
    size_t count_ = 0;
};

}  // namespace bc
