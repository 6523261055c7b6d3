#include "support/crash_report.h"

#include <unistd.h>

#include <cstring>
#include <utility>

#include "support/descriptor.h"

namespace bc {
namespace {

constexpr size_t handler_stack_size = size_t{64} << 10;

// A sanitizer's own report says more.
#ifdef BC_SANITIZED
constexpr bool is_sanitized = true;
#else
constexpr bool is_sanitized = false;
#endif

// A signal handler has no other way to it.
constinit thread_local std::string_view function_name;

void say(std::string_view text) {
    write_all(STDERR_FILENO, {reinterpret_cast<const uint8_t*>(text.data()), text.size()});
}

void on_crash(int signal) {
    say("internal compiler error: ");
    if (!function_name.empty()) {
        say("in '");
        say(function_name);
        say("': ");
    }
    say(strsignal(signal));
    say("\n");
    _exit(internal_error_status);
}

// The handler has been reset, so the signal ends the process as a shell expects.
void on_interrupt(int signal) {
    say("bc: interrupted; no unfinished output is left\n");
    std::raise(signal);
}

}  // namespace

CompilingFunction::CompilingFunction(std::string_view name)
    : outer_(std::exchange(function_name, name)) {}

CompilingFunction::~CompilingFunction() {
    function_name = outer_;
}

std::string_view CompilingFunction::current() {
    return function_name;
}

CrashReporter::CrashReporter()
    : stack_(std::make_unique_for_overwrite<char[]>(handler_stack_size)) {
    const stack_t extent{.ss_sp = stack_.get(), .ss_flags = 0, .ss_size = handler_stack_size};
    sigaltstack(&extent, &stack_before_);
    struct sigaction action{};
    action.sa_handler = on_crash;
    action.sa_flags = SA_ONSTACK;
    for (size_t i = 0; i < signals.size(); ++i) {
        sigaction(signals[i], is_sanitized ? nullptr : &action, &before_[i]);
    }
    sigaction(SIGINT, nullptr, &interrupt_before_);
    action.sa_handler = on_interrupt;
    action.sa_flags = static_cast<int>(SA_RESETHAND);
    if (interrupt_before_.sa_handler == SIG_DFL) sigaction(SIGINT, &action, nullptr);
}

CrashReporter::~CrashReporter() {
    for (size_t i = 0; i < signals.size(); ++i) sigaction(signals[i], &before_[i], nullptr);
    sigaction(SIGINT, &interrupt_before_, nullptr);
    sigaltstack(&stack_before_, nullptr);
}

}  // namespace bc
