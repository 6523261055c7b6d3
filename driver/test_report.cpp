#include "driver/test_report.h"

#include <fmt/core.h>

#include <algorithm>

#include "driver/messages.h"
#include "driver/test_runner.h"
#include "support/files.h"

namespace bc::driver {
namespace {

constexpr double default_limit_seconds = 30;
constexpr size_t highest_status = 125;

struct Test {
    uint32_t index;
    std::string label;
};

std::string rule() {
    return std::string(80, '-') + '\n';
}

bool is_like_blc(const Settings& settings) {
    return settings.command != Command::test;
}

std::vector<Test> select_tests(const Settings& settings,
                               std::span<const frontend::TestFunction> functions) {
    std::vector<Test> tests;
    for (uint32_t index = 0; index < functions.size(); ++index) {
        const frontend::TestFunction& function = functions[index];
        const frontend::SourceFile& file = *function.location.file;
        const std::string_view path = settings.full_paths ? file.path() : file_name_of(file.path());
        const auto matches = [&](const std::string& filter) {
            return function.name.find(filter) != std::string_view::npos ||
                   (filter.ends_with(".bl") && file.path().ends_with(filter));
        };
        const auto& filters = settings.test_filters;
        if (!filters.empty() && std::none_of(filters.begin(), filters.end(), matches)) continue;
        const uint32_t line = file.line_at(function.location.offset);
        tests.push_back({index, is_like_blc(settings)
                                    ? std::string(function.name)
                                    : fmt::format("{}:{}: {}", path, line, function.name)});
    }
    return tests;
}

std::string outcome_line(const Test& test, const TestOutcome& outcome, bool color) {
    const char* passed = color ? "\033[32mPASS\033[0m |     " : "PASS |     ";
    const char* failed = color ? "     | \033[31mFAIL\033[0m" : "     | FAIL";
    return fmt::format("[ {} ] {} ({:.6f} ms)\n", outcome.has_failed ? failed : passed, test.label,
                       outcome.milliseconds);
}

std::string summary(size_t count, std::span<const std::string> failure_lines) {
    std::string text = "\nResults:\n" + rule();
    for (const std::string& line : failure_lines) text += line;
    if (!failure_lines.empty()) text += rule();
    const size_t percentage = (count - failure_lines.size()) * 100 / count;
    return text + fmt::format("Executed: {}, passed {}%.\n", count, percentage) + rule();
}

}  // namespace

int run_tests(const Settings& settings, const Compilation& compilation) {
    const bool like_blc = is_like_blc(settings);
    const auto say = [](const std::string& text) { write_to(Stream::output, text); };
    const std::vector<Test> tests = select_tests(settings, compilation.tests());
    if (tests.empty()) {
        if (!like_blc) say(settings.test_filters.empty() ? "No tests.\n" : "No test matches.\n");
        return 0;
    }
    if (like_blc && !settings.minimal_test_output) {
        say(fmt::format("\nTesting started in compile time for target: {}\n{}",
                        file_name_of(settings.output_name), rule()));
    }

    const double limit = settings.test_limit_seconds.value_or(like_blc ? 0 : default_limit_seconds);
    TestRunner runner(compilation.program(),
                      {settings.sources.front(), !like_blc, settings.isolate_tests, limit});
    const bool color = uses_color(settings, Stream::output);
    std::vector<std::string> failure_lines;
    for (const Test& test : tests) {
        const TestOutcome outcome = runner.run(test.index);
        const std::string line = outcome_line(test, outcome, color);
        const std::string cause = outcome.cause.empty() ? "" : outcome.cause + '\n';
        if (like_blc) write_to(Stream::error, cause);
        say(like_blc ? line : fmt::format("{}{}{}", line, outcome.output, cause));
        if (outcome.has_failed) failure_lines.push_back(line);
    }
    if (!settings.minimal_test_output) say(summary(tests.size(), failure_lines));
    return static_cast<int>(std::min(failure_lines.size(), highest_status));
}

}  // namespace bc::driver
