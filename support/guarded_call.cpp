// A guarded call switches to a stack with an unmapped area below it. Signal handlers, which run on
// a third stack, note the fault and jump back to the caller. Handlers can only find their call
// through thread-local and global state, which is why this file has some.
#include "support/guarded_call.h"

#include <ucontext.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <ctime>
#include <memory>
#include <mutex>

#include "support/call_chain.h"
#include "support/error.h"
#include "support/memory_probe.h"
#include "support/process.h"
#include "support/stack.h"

namespace bc {
namespace {

// Sends SIGXCPU to the thread that made it.
class Alarm {
public:
    Alarm() {
        sigevent event{};
        event.sigev_notify = SIGEV_THREAD_ID;
        event.sigev_signo = SIGXCPU;
        event.sigev_value.sival_ptr = this;
        event._sigev_un._tid = gettid();
        if (timer_create(CLOCK_MONOTONIC, &event, &timer_) != 0)
            throw Error("Cannot make a timer.");
    }
    Alarm(const Alarm&) = delete;
    Alarm& operator=(const Alarm&) = delete;
    ~Alarm() { timer_delete(timer_); }

    bool rings_by(uint64_t time) const { return time_ != 0 && time_ <= time; }
    void note_ringing() { time_ = 0; }

    // At a time of monotonic_nanoseconds(); zero is never.
    void ring_at(uint64_t time) {
        if (time_.exchange(time) == time) return;
        itimerspec setting{};
        setting.it_value.tv_sec = static_cast<time_t>(time / 1'000'000'000);
        setting.it_value.tv_nsec = static_cast<long>(time % 1'000'000'000);
        timer_settime(timer_, TIMER_ABSTIME, &setting, nullptr);
    }

private:
    timer_t timer_{};
    std::atomic<uint64_t> time_ = 0;
};

struct Call {
    void (*function)(void*);
    void* argument;
    const Stack* stack;
    Call* outer;
    Alarm* alarm = nullptr;
    std::atomic<uint64_t> deadline = 0;
    std::atomic<unsigned> pauses = 0;
    uint64_t paused_at = 0;
    unsigned reprieves = 0;
    bool is_brief = false;

    StackVisit visit;
    std::optional<Fault> fault;
    CallChain chain;
};

thread_local Call* innermost = nullptr;

// A second fault, while the calls are being traced, ends the tracing.
[[noreturn]] void end_call(Call& call, FaultKind kind, uintptr_t address, Registers registers) {
    if (!call.fault) {
        call.fault = Fault{kind, address, registers.pc, {}};
        if (kind == FaultKind::bad_address && address == registers.pc) {
            call.chain.add_caller_of_nothing(registers, *call.stack);
        } else if (kind != FaultKind::abandoned) {
            registers = call.chain.leave_c_frames(registers);
        }
        call.chain.follow_frame_pointers(registers, *call.stack);
    }
    call.visit.leave();
}

// Cutting the C library short could leave the heap half changed, so a call that is out of time
// gets a few moments more to come back into generated code.
void on_alarm(Call& call, Registers registers) {
    if (call.deadline == 0) return;
    const uint64_t now = monotonic_nanoseconds();
    const bool in_own_code = is_in_own_executable(reinterpret_cast<const void*>(registers.pc));
    if (call.pauses > 0) {
        call.alarm->ring_at(now + 10'000'000);
    } else if (now < call.deadline) {
        call.alarm->ring_at(call.deadline);
    } else if (++call.reprieves < 200 && in_own_code) {
        call.alarm->ring_at(now + 100'000);
    } else {
        end_call(call, FaultKind::timed_out, 0, registers);
    }
}

FaultKind kind_of(int signal, const Stack& stack, uintptr_t address, Registers registers) {
    switch (signal) {
        case SIGFPE: return FaultKind::arithmetic;
        case SIGILL: return FaultKind::illegal_instruction;
        case SIGTRAP: return FaultKind::breakpoint;
        case SIGABRT: return FaultKind::aborted;
        default: break;
    }
    const bool overflowed = stack.guards(address) || registers.stack < stack.bottom();
    return overflowed ? FaultKind::stack_overflow : FaultKind::bad_address;
}

void on_signal(int signal, siginfo_t* details, void* context);

// Keeps the handlers installed while any thread is in a guarded call.
class Handlers {
public:
    explicit Handlers(const Stack& signal_stack) {
        const stack_t extent = signal_stack.extent();
        sigaltstack(&extent, &stack_before_);
        const std::scoped_lock lock(shared.mutex);
        if (shared.users++ > 0) return;
        struct sigaction action{};
        action.sa_sigaction = on_signal;
        action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART;
        for (size_t i = 0; i < signals.size(); ++i)
            sigaction(signals[i], &action, &shared.before[i]);
    }
    Handlers(const Handlers&) = delete;
    Handlers& operator=(const Handlers&) = delete;

    ~Handlers() {
        sigaltstack(&stack_before_, nullptr);
        const std::scoped_lock lock(shared.mutex);
        if (--shared.users > 0) return;
        for (size_t i = 0; i < signals.size(); ++i)
            sigaction(signals[i], &shared.before[i], nullptr);
    }

    // For a signal that no guarded call has caused.
    static void pass_on(int signal) {
        sigaction(signal, &shared.before[std::ranges::find(signals, signal) - signals.begin()],
                  nullptr);
        std::raise(signal);
    }

private:
    static constexpr std::array signals = {SIGSEGV, SIGBUS,  SIGFPE, SIGILL,
                                           SIGTRAP, SIGABRT, SIGXCPU};
    struct Shared {
        std::mutex mutex;
        unsigned users;
        std::array<struct sigaction, signals.size()> before;
    };
    static inline Shared shared;
    stack_t stack_before_{};
};

void on_signal(int signal, siginfo_t* details, void* context) {
    const Registers registers = registers_of(*static_cast<ucontext_t*>(context));
    if (signal == SIGXCPU && details->si_code == SI_TIMER) {
        static_cast<Alarm*>(details->si_value.sival_ptr)->note_ringing();
        if (innermost) on_alarm(*innermost, registers);
    } else if (innermost && signal != SIGXCPU) {
        const auto address = reinterpret_cast<uintptr_t>(details->si_addr);
        const FaultKind kind = kind_of(signal, *innermost->stack, address, registers);
        end_call(*innermost, kind, kind == FaultKind::bad_address ? address : 0, registers);
    } else {
        Handlers::pass_on(signal);
    }
}

// What a thread keeps between its calls.
struct Equipment {
    std::optional<Stack> signal_stack;
    std::optional<Handlers> handlers;
    unsigned open_series = 0;
    std::vector<std::unique_ptr<Stack>> spare_stacks;
    std::optional<Alarm> alarm;

    void install_handlers() {
        if (!signal_stack) signal_stack.emplace(size_t{256} << 10);
        if (!handlers) handlers.emplace(*signal_stack);
    }

    std::unique_ptr<Stack> take_stack(size_t size) {
        if (spare_stacks.empty() || spare_stacks.back()->extent().ss_size != size) {
            return std::make_unique<Stack>(size);
        }
        std::unique_ptr<Stack> stack = std::move(spare_stacks.back());
        spare_stacks.pop_back();
        return stack;
    }
};

thread_local Equipment equipment;

// An alarm that rings early is set again. That would wake a call that sleeps, but a brief one has
// no time to, so a series of those shares one setting.
void set_alarm(const Call& call) {
    if (equipment.alarm && !(call.is_brief && equipment.alarm->rings_by(call.deadline)))
        equipment.alarm->ring_at(call.deadline);
}

void enter(void* entered) noexcept {
    Call& call = *(innermost = static_cast<Call*>(entered));
    set_alarm(call);
    call.function(call.argument);
    // The alarm may have woken a sleeping call, which then ended early.
    if (call.reprieves > 0) call.fault = Fault{.kind = FaultKind::timed_out};
}

void switch_to(Call& call) {
    call.visit.run(*call.stack, enter, &call);
    innermost = call.outer;
    if (call.outer) set_alarm(*call.outer);
}

}  // namespace

std::optional<Fault> guarded_call(void (*function)(void*), void* argument, GuardLimits limits) {
    const GuardedSeries series;
    equipment.install_handlers();
    std::unique_ptr<Stack> stack = equipment.take_stack(limits.stack_size);
    Call call{.function = function, .argument = argument, .stack = stack.get(), .outer = innermost};
    if (limits.milliseconds != 0) {
        call.alarm = equipment.alarm ? &*equipment.alarm : &equipment.alarm.emplace();
        call.deadline = monotonic_nanoseconds() + limits.milliseconds * 1'000'000;
        call.is_brief = limits.milliseconds < 10;
    }
    switch_to(call);
    equipment.spare_stacks.push_back(std::move(stack));
    if (call.fault) call.fault->return_addresses = call.chain.return_addresses();
    return std::move(call.fault);
}

GuardedSeries::GuardedSeries() {
    ++equipment.open_series;
}

GuardedSeries::~GuardedSeries() {
    if (--equipment.open_series > 0) return;
    if (equipment.alarm) equipment.alarm->ring_at(0);
    equipment.handlers.reset();
}

void abandon_guarded_call() {
    if (!innermost) internal_error("there is no guarded call to abandon");
    const auto frame = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
    const auto pc = reinterpret_cast<uintptr_t>(__builtin_return_address(0));
    ++innermost->pauses;
    end_call(*innermost, FaultKind::abandoned, 0, {pc, frame, frame});
}

bool in_guarded_call() {
    return innermost != nullptr;
}

GuardPause::GuardPause() {
    if (innermost && innermost->pauses++ == 0) innermost->paused_at = monotonic_nanoseconds();
}

GuardPause::~GuardPause() {
    if (!innermost) return;
    if (innermost->pauses == 1 && innermost->deadline != 0) {
        innermost->deadline += monotonic_nanoseconds() - innermost->paused_at;
    }
    --innermost->pauses;
}

}  // namespace bc
