#include "driver/flags.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdlib>
#include <initializer_list>
#include <string>

#include "support/error.h"

namespace bc::driver {
namespace {

using Text = std::string_view;

// The position of `value` among the choices.
size_t choose(Text value, std::initializer_list<Text> choices) {
    const auto* found = std::find(choices.begin(), choices.end(), value);
    if (found != choices.end()) return static_cast<size_t>(found - choices.begin());
    std::string list;
    for (const Text choice : choices) list += fmt::format("{}{}", list.empty() ? "" : ", ", choice);
    throw Error(fmt::format("'{}' is not one of {}.", value, list));
}

double read_amount(Text value) {
    const std::string text(value);
    char* end = nullptr;
    const double amount = std::strtod(text.c_str(), &end);
    if (*end != '\0' || !(amount >= 0 && amount <= 1e9)) {
        throw Error(fmt::format("'{}' is not a number from 0 to a billion.", value));
    }
    return amount;
}

template <Command command>
void select(Settings& settings, Text /*value*/) {
    settings.command = command;
}

template <std::string Settings::* member>
void store(Settings& settings, Text value) {
    settings.*member = value;
}

template <std::vector<std::string> Settings::* member>
void append(Settings& settings, Text value) {
    (settings.*member).emplace_back(value);
}

template <Choice Settings::* member>
void store_choice(Settings& settings, Text value) {
    settings.*member = static_cast<Choice>(choose(value, {"default", "on", "off"}));
}

void ignore(Settings& /*settings*/, Text /*value*/) {}

void set_release(Settings& settings, Text /*value*/) {
    settings.optimization = Optimization::release_fast;
}

void set_optimization(Settings& settings, Text value) {
    settings.optimization = static_cast<Optimization>(
        choose(value, {"debug", "release-fast", "release-small", "release-with-debug-info"}));
}

void set_target(Settings& settings, Text value) {
    const std::optional<Target> target = parse_triple(value);
    if (!target) throw Error(fmt::format("'{}' is not among those of --target-supported.", value));
    settings.target = *target;
}

void define_constant(Settings& settings, Text value) {
    const size_t equals = value.find('=');
    const Text name = value.substr(0, equals);
    const auto is_in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    if (name.empty() || (name[0] >= '0' && name[0] <= '9') ||
        !std::all_of(name.begin(), name.end(), is_in_name)) {
        throw Error(fmt::format("'{}' is not a name.", name));
    }
    const bool truth =
        equals == Text::npos || choose(value.substr(equals + 1), {"false", "true"}) == 1;
    std::erase_if(settings.constants, [&](const auto& constant) { return constant.name == name; });
    settings.constants.push_back({std::string(name), truth});
}

void set_bundling(Settings& settings, Text value) {
    settings.bundling = static_cast<Bundling>(choose(value, {"none", "missing", "latest"}));
}

void set_compile_time_limit(Settings& settings, Text value) {
    settings.compile_time_limit_seconds = read_amount(value);
}

void set_test_limit(Settings& settings, Text value) {
    settings.test_limit_seconds = read_amount(value);
}

void set_error_limit(Settings& settings, Text value) {
    settings.error_limit = static_cast<int>(read_amount(value));
}

void set_diagnostics(Settings& settings, Text value) {
    settings.json_diagnostics = choose(value, {"text", "json"}) == 1;
}

void run_silently(Settings& settings, Text /*value*/) {
    settings.command = Command::run;
    settings.silent = true;
}

constexpr Flag toggle(Text name, bool Settings::* member, Text help = {}) {
    return {name, {}, help, member};
}

constexpr Flag act(Text name, Text value_name, Flag::Action action, Text help = {}) {
    return {name, value_name, help, nullptr, action};
}

constexpr Flag refuse(Text name, Text reason) {
    return {name, {}, {}, nullptr, nullptr, reason};
}

using S = Settings;

constexpr std::array output_flags = {
    act("-o", "FILE", store<&S::output_path>, "Write exactly this file"),
    act("--output", "NAME", store<&S::output_name>,
        "Use NAME in the place of 'out' in all outputs"),
    toggle("-c", &S::object_only, "Write an object file"),
    toggle("--shared", &S::shared, "Write a shared library with the #export functions"),
    toggle("--static", &S::static_link, "Link the C library in (Linux)"),
    toggle("--strip", &S::strip, "Leave out symbols and debug information"),
    act("--target", "TRIPLE", set_target, "Compile for another system"),
    toggle("--emit-ir", &S::emit_ir, "Also write the IR as text, to out.ir"),
    toggle("--emit-asm", &S::emit_assembly, "Also write the machine code as text, to out.s"),
    toggle("--no-bin", &S::no_binary, "Compile, but do not link"),
    toggle("--syntax-only", &S::syntax_only, "Stop after parsing"),
    act("--doc-out-dir", "DIR", store<&S::doc_folder>, "Where 'doc' writes (default: out)"),
    act("--work-dir", "DIR", store<&S::work_folder>, "Change to this folder first"),
};

constexpr std::array code_flags = {
    act("--release", "", set_release, "Optimize; the same as -opt=release-fast"),
    act("-opt", "MODE", set_optimization,
        "debug, release-fast, release-small or release-with-debug-info"),
    act("--cpu", "NAME", store<&S::cpu>, "The instructions allowed: baseline, x86-64-v3 or native"),
    act("--assert", "on|off", store_choice<&S::assertions>,
        "Keep asserts (default: in debug builds)"),
    act("--checks", "on|off", store_choice<&S::checks>,
        "Check indices, pointers and divisors (default: in debug builds)"),
    act("--define", "NAME[=false]", define_constant, "Add a global bool constant"),
    toggle("--blc", &S::blc_readings, "Read prefix minus and widening casts as blc does"),
    act("--comptime-limit", "SECONDS", set_compile_time_limit,
        "The time for each compile-time call (default: 10; 0 is no limit)"),
    toggle("--no-api", &S::no_library, "Leave out the names that need no import"),
    toggle("--no-jobs", &S::no_jobs, "Use one thread"),
    toggle("--verify-ir", &S::verify_ir, "Check the compiler's own work after each pass"),
};

constexpr std::array library_flags = {
    act("-l", "NAME", append<&S::libraries>, "Link a C library"),
    act("-L", "DIR", append<&S::library_folders>, "Look for C libraries here too"),
    act("--linker-options", "TEXT", append<&S::linker_options>, "Options as for a system linker"),
    toggle("--copy-dependencies", &S::copy_dependencies,
           "Copy the shared libraries named or found through -L beside the output"),
    act("--module-dir", "DIR", store<&S::module_folder>, "Look for modules here first"),
    act("--bundle", "missing|latest", set_bundling, "Copy the standard modules in use there"),
};

constexpr std::array test_flags = {
    act("--filter", "TEXT", append<&S::test_filters>,
        "Run the tests whose name holds TEXT, or that file"),
    toggle("--isolate", &S::isolate_tests, "Give each test a process of its own"),
    act("--timeout", "SECONDS", set_test_limit,
        "The time for each test (default: 30; 0 is no limit)"),
    toggle("--tests-minimal-output", &S::minimal_test_output, "Leave out the summary"),
    toggle("--run-tests", &S::run_tests, "Build, and then run the tests with blc's report"),
    toggle("--run-after", &S::run_after, "Build, and then run the program"),
};

constexpr std::array message_flags = {
    toggle("--no-color", &S::no_color, "Never use colours"),
    toggle("--no-warning", &S::no_warnings, "Hide all warnings"),
    toggle("--no-usage-check", &S::no_usage_check, "Hide warnings about unused names"),
    act("--error-limit", "N", set_error_limit, "Show at most N errors (default: 100)"),
    toggle("--full-path", &S::full_paths, "Name files by their absolute paths"),
    act("--diagnostics", "text|json", set_diagnostics, "The form of errors and warnings"),
    toggle("--silent", &S::silent, "Show only errors"),
    toggle("--verbose", &S::verbose, "Name each step"),
    toggle("--stats", &S::stats, "Show the time of each step"),
};

constexpr std::array question_flags = {
    act("--help", "", select<Command::help>, "This text"),
    act("--version", "", select<Command::version>, "The version of BL"),
    act("--about", "", select<Command::about>, "The version of bc"),
    act("--target-host", "", select<Command::host_triple>, "This machine's triple"),
    act("--target-supported", "", select<Command::known_triples>, "All triples"),
    act("--where-is-api", "", select<Command::library_folder>,
        "A folder with the standard library's source"),
};

constexpr Text no_dumps = "The nearest is --emit-ir.";
constexpr Text no_interpreter = "Compile-time code runs natively. The nearest is --comptime-limit.";

// Other spellings, and the flags of blc that concern its own workings.
constexpr std::array unlisted_flags = {
    act("-h", "", select<Command::help>),
    act("-run", "", select<Command::run>),
    act("-silent-run", "", run_silently),
    act("-build", "", select<Command::build>),
    act("-init", "", select<Command::init>),
    act("-doc", "", select<Command::doc>),
    act("-release", "", set_release),
    act("--opt", "MODE", set_optimization),
    toggle("-shared", &S::shared),
    toggle("-static", &S::static_link),
    toggle("-rt", &S::run_tests),
    toggle("--no-llvm", &S::no_code),
    toggle("--no-analyze", &S::no_analysis),
    act("--configure", "", select<Command::nothing>),
    act("--override-config", "FILE", ignore),
    act("--no-finished-report", "", ignore),
    act("--target-experimental", "", ignore),
    act("--verify-llvm", "", ignore),
    act("--di", "FORMAT", [](S&, Text value) { choose(value, {"dwarf", "codeview"}); }),
    act("--reg-split", "on|off", [](S&, Text value) { choose(value, {"on", "off"}); }),
    act("--do-cleanup", "on|off", [](S&, Text value) { choose(value, {"on", "off"}); }),
    refuse("--where-is-config", "There is no configuration file. The nearest is --where-is-api."),
    refuse("--emit-llvm", no_dumps),
    refuse("--emit-mir", no_dumps),
    refuse("--lex-dump", no_dumps),
    refuse("--ast-dump", no_dumps),
    refuse("--scope-dump-parenting", no_dumps),
    refuse("--scope-dump-injection", no_dumps),
    refuse("--vmdbg-attach", no_interpreter),
    refuse("--vmdbg-break-on", no_interpreter),
};

constexpr std::array groups = {
    FlagGroup{"Output", output_flags},
    FlagGroup{"Code", code_flags},
    FlagGroup{"Libraries and modules", library_flags},
    FlagGroup{"Tests", test_flags},
    FlagGroup{"Messages", message_flags},
    FlagGroup{"Questions", question_flags},
    FlagGroup{"", unlisted_flags},
};

}  // namespace

std::span<const FlagGroup> flag_groups() {
    return groups;
}

const Flag* find_flag(std::string_view name) {
    for (const FlagGroup& group : groups) {
        for (const Flag& flag : group.flags) {
            if (flag.name == name) return &flag;
        }
    }
    return nullptr;
}

}  // namespace bc::driver
