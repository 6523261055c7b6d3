#include "driver/session.h"

#include <fmt/core.h>

#include <algorithm>

#include "driver/build_script.h"
#include "driver/command_line.h"
#include "driver/library_copies.h"
#include "driver/messages.h"
#include "driver/new_project.h"
#include "driver/test_report.h"
#include "driver/version.h"
#include "frontend/doc/page.h"
#include "support/child_process.h"
#include "support/error.h"
#include "support/files.h"
#include "support/large_stack.h"

namespace bc::driver {
namespace {

int answer(std::string_view text) {
    return write_to(Stream::output, text) ? 0 : 1;
}

std::string triple_list() {
    std::string text;
    for (const Triple& triple : known_triples()) text += fmt::format("{}\n", triple.name);
    return text;
}

int write_page(const Settings& settings, const std::string& path) {
    if (!is_file(path)) {
        return report_error(settings, frontend::ErrorCode::not_found,
                            fmt::format("There is no file '{}'.", path));
    }
    const frontend::SourceFile file(path, read_file(path));
    frontend::Diagnostics diagnostics;
    std::string page;
    run_on_large_stack([&] { page = frontend::doc::page_of(file, diagnostics); });
    if (const int status = report(settings, diagnostics)) return status;

    std::string_view name = file_name_of(path);
    if (name.ends_with(".bl")) name.remove_suffix(3);
    make_folders(settings.doc_folder);
    write_file(join_path(settings.doc_folder, fmt::format("{}.md", name)), page);
    return 0;
}

int write_documentation(const Settings& settings) {
    int status = 0;
    for (const std::string& path : settings.sources) {
        status = std::max(status, write_page(settings, path));
    }
    return status;
}

int start_project(const Settings& settings) {
    const std::string name = settings.arguments.empty() ? "out" : settings.arguments.front();
    create_project(name);
    if (settings.silent) return 0;
    return answer(fmt::format("Wrote build.bl and src/main.bl. 'bc build' makes bin/{}.\n", name));
}

std::vector<std::string> program_arguments(const Settings& settings) {
    std::vector<std::string> arguments = {settings.sources.back()};
    arguments.insert(arguments.end(), settings.arguments.begin(), settings.arguments.end());
    return arguments;
}

Settings without_code(Settings settings) {
    settings.no_code = true;
    return settings;
}

}  // namespace

int Session::run(std::span<const std::string> words) {
    Settings settings;
    try {
        settings.blc_readings = !words.empty() && file_name_of(words.front()) == "blc";
        read_command_line(words.subspan(words.empty() ? 0 : 1), settings);
        if (!settings.work_folder.empty()) set_working_folder(settings.work_folder);
        return perform(settings);
    } catch (const std::exception& failure) {
        return report_failure(settings, failure);
    }
}

int Session::perform(const Settings& settings) {
    switch (settings.command) {
        case Command::compile: return build(settings);
        case Command::run: return run_program(settings);
        case Command::test: return test(settings);
        case Command::check: return compile(without_code(settings), Product::file);
        case Command::build: return run_script(settings);
        case Command::init: return start_project(settings);
        case Command::doc: return write_documentation(settings);
        case Command::help: return answer(help_text());
        case Command::version: return answer(fmt::format("{}\n", language_version));
        case Command::about:
            return answer(fmt::format("bc {}, a compiler for version {} of the Biscuit language.\n",
                                      compiler_version, language_version));
        case Command::host_triple: return answer(fmt::format("{}\n", triple_of(host_target())));
        case Command::known_triples: return answer(triple_list());
        case Command::library_folder: return answer(unpacked_library_folder() + '\n');
        case Command::nothing: break;
    }
    return 0;
}

int Session::build(const Settings& settings) {
    if (const int status = compile(settings, Product::file)) return status;
    if (settings.syntax_only || settings.no_analysis) return 0;
    if (settings.run_tests) {
        if (const int status = compile_again(settings, Product::test_process)) return status;
        if (const int failures = run_tests(settings, latest())) return failures;
    }
    if (!settings.run_after) return 0;
    if (const int status = compile_again(settings, Product::program)) return status;
    ChildProcess child(
        [&](int) -> int { latest().program().take_over(program_arguments(settings)); });
    return child.wait().as_shell_status();
}

int Session::run_program(const Settings& settings) {
    const int status = compile(settings, Product::program);
    const Compilation& compilation = latest();
    if (!compilation.can_run()) return status;
    if (settings.run_tests) {
        if (const int failed = compile_again(settings, Product::test_process)) return failed;
        if (const int failures = run_tests(settings, latest())) return failures;
    }
    compilation.program().take_over(program_arguments(settings));
}

int Session::test(const Settings& settings) {
    const int status = compile(settings, Product::test_process);
    return latest().can_run() ? run_tests(settings, latest()) : status;
}

int Session::run_script(const Settings& settings) {
    if (const int status = compile(settings_for_script(settings), Product::build_script))
        return status;
    return run_build_script(latest(), settings,
                            [](const Settings& target) { return Session().build(target); });
}

int Session::compile(const Settings& settings, Product product) {
    compilations_.push_back(std::make_unique<Compilation>(settings, product));
    return compilations_.back()->run();
}

// A program's start-up code and `IS_COMPTIME_RUN` are compiled in, so another product needs another
// compilation. That must not repeat the warnings, or what compile-time calls print.
int Session::compile_again(const Settings& settings, Product product) {
    Settings quiet = settings;
    quiet.silent = true;
    quiet.stats = quiet.emit_ir = quiet.emit_assembly = false;
    const MutedOutput muted;
    return compile(quiet, product);
}

}  // namespace bc::driver
