// Makes a fault of the compiler say that it is one, and which function was being compiled.
#pragma once

#include <array>
#include <csignal>
#include <memory>
#include <string_view>

namespace bc {

constexpr int internal_error_status = 125;

// Names the function that this thread is compiling, for as long as it lives.
class CompilingFunction {
public:
    explicit CompilingFunction(std::string_view name);
    CompilingFunction(const CompilingFunction&) = delete;
    CompilingFunction& operator=(const CompilingFunction&) = delete;
    ~CompilingFunction();

    // Empty if there is none.
    static std::string_view current();

private:
    std::string_view outer_;
};

// While one lives, a crash in any thread prints a message and exits with `internal_error_status`.
// An overflow of the stack is caught only on the thread that made it. An interrupt gets a message
// too.
class CrashReporter {
public:
    CrashReporter();
    CrashReporter(const CrashReporter&) = delete;
    CrashReporter& operator=(const CrashReporter&) = delete;
    ~CrashReporter();

private:
    static constexpr std::array signals = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT};

    std::unique_ptr<char[]> stack_;
    stack_t stack_before_{};
    std::array<struct sigaction, signals.size()> before_{};
    struct sigaction interrupt_before_{};
};

}  // namespace bc
