// Runs generated code so that its faults end the call instead of the compiler.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace bc {

enum class FaultKind : uint8_t {
    bad_address,
    stack_overflow,
    arithmetic,
    illegal_instruction,
    breakpoint,
    aborted,
    timed_out,
    abandoned,
};

struct Fault {
    FaultKind kind = FaultKind::abandoned;
    uintptr_t address = 0;  // The one that could not be reached, for `bad_address`.
    uintptr_t pc = 0;
    std::vector<uintptr_t> return_addresses;  // Innermost first, and at most 256.
};

struct GuardLimits {
    size_t stack_size = size_t{64} << 20;
    uint64_t milliseconds = 0;  // Zero is no limit.
};

// Calls `function(argument)` on a stack of its own, on this thread, and returns the fault that
// ended it, if any. A fault runs no destructors, and no exception may leave `function`. Calls nest:
// the code may call back into the compiler, which may start another.
std::optional<Fault> guarded_call(void (*function)(void*), void* argument, GuardLimits limits = {});

// Each outermost call sets up signal handlers and a timer and removes them again, which takes
// longer than most calls do. While one of these lives, those of this thread leave them in place.
class GuardedSeries {
public:
    GuardedSeries();
    GuardedSeries(const GuardedSeries&) = delete;
    GuardedSeries& operator=(const GuardedSeries&) = delete;
    ~GuardedSeries();
};

// Ends the innermost guarded call of this thread with `FaultKind::abandoned`.
[[noreturn]] void abandon_guarded_call();

bool in_guarded_call();

// Put one in each callback from guarded code into the compiler, and let it end before abandoning
// the call. While it lives the call's clock stands still, so the compiler is never cut short.
class GuardPause {
public:
    GuardPause();
    GuardPause(const GuardPause&) = delete;
    GuardPause& operator=(const GuardPause&) = delete;
    ~GuardPause();
};

}  // namespace bc
