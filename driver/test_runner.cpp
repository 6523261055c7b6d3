#include "driver/test_runner.h"

#include <fmt/core.h>

#include <csignal>

namespace bc::driver {
namespace {

constexpr int polling_milliseconds = 20;
constexpr int grace_polls = 25;
constexpr uint64_t most_output_shown = uint64_t{256} << 10;
constexpr uint64_t most_output_kept = uint64_t{256} << 20;

double milliseconds_since(uint64_t start) {
    return static_cast<double>(monotonic_nanoseconds() - start) / 1e6;
}

std::string describe(Ending ending) {
    if (ending.signal == SIGABRT) return "The test aborted.";
    if (ending.signal != 0)
        return fmt::format("The test crashed: {}.", describe_signal(ending.signal));
    return fmt::format("The test ended its process, with status {}.", ending.exit_status);
}

std::string take_lines(CapturedOutput& captured) {
    std::string text = captured.size() > most_output_shown ? "(The start is left out.)\n" : "";
    text += captured.take(most_output_shown);
    if (!text.empty() && text.back() != '\n') text += '\n';
    return text;
}

}  // namespace

TestOutcome TestRunner::run(uint32_t index) {
    if (!child_ || child_->ending()) start_child();
    const uint64_t start = monotonic_nanoseconds();
    child_->send({reinterpret_cast<const uint8_t*>(&index), sizeof index});
    TestOutcome outcome = await_outcome(start);
    if (!outcome.cause.empty()) stop_child();
    if (rules_.isolates) child_.reset();

    outcome.output = take_lines(output_);
    outcome.output += take_lines(errors_);
    if (!outcome.has_failed) outcome.output.clear();
    return outcome;
}

void TestRunner::start_child() {
    child_.reset();
    child_ = std::make_unique<ChildProcess>([&](int channel) -> int {
        if (rules_.captures_output) {
            output_.attach(Stream::output);
            errors_.attach(Stream::error);
        }
        program_.take_over({rules_.program_name, std::to_string(channel),
                            rules_.captures_output ? "captured" : "shown"});
    });
}

TestOutcome TestRunner::await_outcome(uint64_t start) {
    for (;;) {
        const std::optional<uint8_t> verdict = child_->receive(polling_milliseconds);
        const double milliseconds = milliseconds_since(start);
        if (verdict) return {*verdict != 0, milliseconds, {}, {}};

        std::string cause;
        if (const std::optional<Ending> ending = child_->ending()) {
            cause = describe(*ending);
        } else if (rules_.limit_seconds > 0 && milliseconds > rules_.limit_seconds * 1000) {
            cause = fmt::format("The test timed out after {} s; --timeout changes the limit.",
                                rules_.limit_seconds);
        } else if (output_.size() + errors_.size() > most_output_kept) {
            cause = fmt::format("The test wrote more than {} MiB.", most_output_kept >> 20);
        }
        if (!cause.empty()) return {true, milliseconds, std::move(cause), {}};
    }
}

// The first signal lets the program say where it is.
void TestRunner::stop_child() {
    child_->send_signal(SIGQUIT);
    for (int poll = 0; poll < grace_polls && !child_->ending(); ++poll) {
        child_->receive(polling_milliseconds);
    }
    child_.reset();
}

}  // namespace bc::driver
