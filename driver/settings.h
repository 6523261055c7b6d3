// Everything that a command line asks for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "driver/codegen.h"
#include "frontend/options.h"
#include "support/target.h"

namespace bc::driver {

enum class Command : uint8_t {
    compile,
    run,
    test,
    check,
    build,
    init,
    doc,
    // These only answer a question.
    help,
    version,
    about,
    host_triple,
    known_triples,
    library_folder,
    nothing,
};

// The values of blc's `AssertMode` and `ModuleImportPolicy`, in their order.
enum class Choice : uint8_t { by_mode, on, off };
enum class Bundling : uint8_t { none, missing, latest };

struct Settings {
    Command command = Command::compile;
    std::vector<std::string> sources;
    std::vector<std::string> arguments;  // For the program, the build script or `init`.
    std::string work_folder;

    // What the program means.
    Target target = host_target();
    std::string module_folder;
    Bundling bundling = Bundling::none;
    std::vector<frontend::BoolConstant> constants;
    bool blc_readings = false;
    bool no_library = false;
    double compile_time_limit_seconds = frontend::Options().compile_time_limit_seconds;

    // How it is compiled.
    Optimization optimization = Optimization::debug;
    std::string cpu;
    Choice assertions = Choice::by_mode;
    Choice checks = Choice::by_mode;
    bool verify_ir = false;
    bool no_jobs = false;

    // How far.
    bool syntax_only = false;
    bool no_analysis = false;
    bool no_code = false;
    bool no_binary = false;

    // What is written.
    std::string output_path;          // Exact, if not empty.
    std::string output_name = "out";  // Otherwise this, with the target's prefix and extension.
    bool object_only = false;
    bool shared = false;
    bool static_link = false;
    bool strip = false;
    bool copy_dependencies = false;
    bool emit_ir = false;
    bool emit_assembly = false;
    std::string doc_folder = "out";

    // What it is linked with.
    std::vector<std::string> link_files;
    std::vector<std::string> libraries;
    std::vector<std::string> library_folders;
    std::vector<std::string> linker_options;

    // What runs after the build.
    bool run_tests = false;
    bool run_after = false;
    std::vector<std::string> test_filters;
    bool isolate_tests = false;
    bool minimal_test_output = false;
    std::optional<double> test_limit_seconds;

    // What is said.
    bool silent = false;
    bool verbose = false;
    bool stats = false;
    bool no_color = false;
    bool no_warnings = false;
    bool no_usage_check = false;
    bool full_paths = false;
    bool json_diagnostics = false;
    int error_limit = 100;

    bool is_debug() const { return optimization == Optimization::debug; }
    bool is_on(Choice choice) const {
        return choice == Choice::by_mode ? is_debug() : choice == Choice::on;
    }
};

}  // namespace bc::driver
