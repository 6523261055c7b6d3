#include "driver/build_script.h"

#include "driver/command_line.h"
#include "driver/flags.h"
#include "driver/library_copies.h"
#include "driver/messages.h"
#include "support/error.h"
#include "support/files.h"

namespace bc::driver {
namespace {

constexpr const char* script_name = "build.bl";

// What a script sees of the compiler. lib/build/compiler.bl declares the same layout.
struct Compiler {
    int32_t (*compile)(Compiler* self, const char* const* words, int64_t count);
    bool (*is_on)(Compiler* self, const char* switch_name);
    const char* (*library_folder)(Compiler* self);
    const char* host_triple;
    const char* target_triple;
    int32_t build_mode;
    int32_t assert_mode;
    int32_t error_limit;
};

struct ScriptHost : Compiler {
    Settings defaults;
    FunctionRef<int(const Settings&)> build_target;
    std::string unpacked_library = {};
    int first_failure = 0;
};

// No exception may pass through the script's frames.
int32_t compile_target(Compiler* self, const char* const* words, int64_t count) {
    auto& host = *static_cast<ScriptHost*>(self);
    int status = 0;
    try {
        Settings settings = host.defaults;
        read_command_line(std::vector<std::string>(words, words + count), settings);
        status = host.build_target(settings);
    } catch (const std::exception& failure) {
        status = report_failure(host.defaults, failure);
    }
    if (host.first_failure == 0) host.first_failure = status;
    return status;
}

bool is_switch_on(Compiler* self, const char* name) {
    const Flag* flag = find_flag(name);
    return flag && flag->setting && static_cast<ScriptHost*>(self)->defaults.*flag->setting;
}

const char* unpack_library(Compiler* self) {
    auto& host = *static_cast<ScriptHost*>(self);
    try {
        if (host.unpacked_library.empty()) host.unpacked_library = unpacked_library_folder();
    } catch (const Error& failure) {
        report_failure(host.defaults, failure);
    }
    return host.unpacked_library.c_str();
}

}  // namespace

Settings settings_for_script(const Settings& settings) {
    if (!is_file(script_name)) {
        throw Error("There is no build.bl in this folder. 'bc init' starts a project.");
    }
    Settings script;
    script.sources = {script_name};
    script.module_folder = settings.module_folder;
    script.constants = settings.constants;
    script.blc_readings = settings.blc_readings;
    script.compile_time_limit_seconds = 0;
    script.libraries = settings.libraries;
    script.library_folders = settings.library_folders;
    script.no_jobs = settings.no_jobs;
    script.silent = settings.silent;
    script.no_color = settings.no_color;
    script.no_warnings = settings.no_warnings;
    script.no_usage_check = settings.no_usage_check;
    script.full_paths = settings.full_paths;
    script.json_diagnostics = settings.json_diagnostics;
    script.error_limit = settings.error_limit;
    return script;
}

int run_build_script(const Compilation& script, const Settings& settings,
                     FunctionRef<int(const Settings&)> build_target) {
    const std::string host_triple(triple_of(host_target()));
    const std::string target_triple(triple_of(settings.target));
    ScriptHost host{{compile_target, is_switch_on, unpack_library, host_triple.c_str(),
                     target_triple.c_str(), static_cast<int32_t>(settings.optimization),
                     static_cast<int32_t>(settings.assertions), settings.error_limit},
                    settings,
                    build_target};
    host.defaults.command = Command::compile;
    host.defaults.sources.clear();
    host.defaults.arguments.clear();
    host.defaults.output_path.clear();

    std::vector<std::string> arguments = settings.arguments;
    std::vector<char*> argv = argument_vector(arguments);
    const auto entry = reinterpret_cast<int (*)(int, char**, Compiler*)>(script.entry_address());
    entry(static_cast<int>(arguments.size()), argv.data(), &host);
    return host.first_failure;
}

}  // namespace bc::driver
