// Runs tests in child processes, so that a crash or an endless loop fails only one of them.
//
// The child is `serve_tests` of lib/internal/testing. It reads the index of a test from its
// channel, runs that test, and answers with one byte: whether the test failed.
#pragma once

#include <memory>
#include <string>

#include "driver/program.h"
#include "support/child_process.h"

namespace bc::driver {

struct TestOutcome {
    bool has_failed = false;
    double milliseconds = 0;
    std::string cause;   // How the process ended, if it did.
    std::string output;  // What a failed test wrote, if that was captured.
};

struct TestRules {
    std::string program_name;
    bool captures_output = true;
    bool isolates = false;     // Each test gets a new process.
    double limit_seconds = 0;  // Zero is no limit.
};

class TestRunner {
public:
    TestRunner(const Program& program, TestRules rules)
        : program_(program), rules_(std::move(rules)) {}

    // `index` counts in `TEST_CASES`.
    TestOutcome run(uint32_t index);

private:
    void start_child();
    TestOutcome await_outcome(uint64_t start);
    void stop_child();

    const Program& program_;
    TestRules rules_;
    CapturedOutput output_;
    CapturedOutput errors_;
    std::unique_ptr<ChildProcess> child_;
};

}  // namespace bc::driver
