#include "driver/compilation.h"

#include <fmt/core.h>

#include <algorithm>

#include "driver/codegen.h"
#include "driver/compile_time_host.h"
#include "driver/embedded_library.h"
#include "driver/library_copies.h"
#include "driver/messages.h"
#include "driver/outputs.h"
#include "linker/linker.h"
#include "objfile/formats.h"
#include "support/crash_report.h"
#include "support/error.h"
#include "support/files.h"
#include "support/guarded_call.h"
#include "support/host_symbols.h"
#include "support/large_stack.h"

namespace bc::driver {
namespace {

using frontend::Destination;
using frontend::EntryPoint;
using frontend::ErrorCode;

EntryPoint entry_point_of(const Settings& settings, Product product) {
    if (product == Product::build_script) return EntryPoint::build;
    if (product == Product::program) return EntryPoint::main;
    if (product == Product::test_process || settings.shared) return EntryPoint::none;
    return settings.object_only ? EntryPoint::main_if_declared : EntryPoint::main;
}

std::vector<frontend::LibraryFile> library_files() {
    std::vector<frontend::LibraryFile> files;
    for (const EmbeddedFile& file : embedded_library()) files.push_back({file.path, file.text});
    return files;
}

frontend::Options frontend_options(const Settings& settings, Product product,
                                   std::span<const frontend::LibraryFile> library) {
    frontend::Options options;
    options.files = settings.sources;
    options.library = library;
    options.module_folder = settings.module_folder;
    options.constants = settings.constants;
    options.target = settings.target;
    options.entry_point = entry_point_of(settings, product);
    if (product == Product::test_process) {
        options.startup_module = "internal/testing";
        options.startup_function = "serve_tests";
        options.keeps_tests = true;
    } else if (product == Product::build_script) {
        options.startup_module = "build";
        options.startup_function = "__run_build_script";
    }
    options.is_debug = settings.is_debug();
    options.keeps_constants = settings.is_debug() && !settings.strip && product == Product::file;
    options.is_comptime_run = product == Product::program || product == Product::build_script;
    options.keeps_assertions = settings.is_on(settings.assertions);
    options.has_checks = settings.is_on(settings.checks);
    options.blc_readings = settings.blc_readings;
    options.loads_builtin_library = !settings.no_library;
    options.warns_of_unused_names = !settings.no_usage_check;
    options.compile_time_limit_seconds = settings.compile_time_limit_seconds;
    return options;
}

// The library's function that C calls, and that calls the program's `main`.
objfile::SymbolId find_c_main(const objfile::Object& object) {
    for (const objfile::SymbolId id : object.symbols.ids()) {
        const objfile::Symbol& symbol = object.symbols[id];
        if (symbol.binding == objfile::Binding::exported && symbol.name == "main") return id;
    }
    return {};
}

// A debugger should find one `main`: the program's.
void rename_c_main(objfile::Object& object, linker::Options& options) {
    const objfile::SymbolId main = find_c_main(object);
    if (!main) return;
    options.main_function = "__entry";
    object.symbols[main].name = options.main_function;
    object.symbols[main].binding = objfile::Binding::global;
}

std::span<const uint8_t> bytes_of(std::string_view text) {
    return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

}  // namespace

Compilation::Compilation(Settings settings, Product product)
    : settings_(std::move(settings)),
      product_(product),
      pool_(settings_.no_jobs ? 1 : ThreadPool::available_cores()),
      host_(make_compile_time_host()),
      library_(library_files()),
      frontend_(frontend_options(settings_, product, library_), link_requests(settings_), pool_,
                *host_) {}

Compilation::~Compilation() = default;

int Compilation::run() {
    std::vector<Step> steps = plan();
    run_on_large_stack([&] { take_steps(steps); });
    const int status =
        std::max(report(settings_, frontend_.diagnostics()), report(settings_, failures_));
    if (settings_.stats) show_statistics(steps);
    return status;
}

std::vector<Compilation::Step> Compilation::plan() const {
    std::vector<Step> steps;
    const auto then = [&](std::string_view name, bool (Compilation::*take)(), ErrorCode failure) {
        steps.push_back({name, take, failure});
    };
    const bool writes_file = product_ == Product::file;

    then("parse", &Compilation::parse, ErrorCode::unreadable_file);
    if (settings_.syntax_only || settings_.no_analysis) return steps;
    then("check", &Compilation::check, ErrorCode::compile_time_fault);
    if (settings_.bundling != Bundling::none) {
        then("bundle modules", &Compilation::bundle_modules, ErrorCode::output_not_written);
    }
    if (writes_file && settings_.no_code) return steps;
    then("generate code", &Compilation::generate, ErrorCode::limit_exceeded);
    if (settings_.emit_ir || settings_.emit_assembly) {
        then("write listings", &Compilation::write_listings, ErrorCode::output_not_written);
    }
    if (writes_file && settings_.no_binary) return steps;
    if (writes_file && settings_.object_only) {
        then("write", &Compilation::write_object, ErrorCode::output_not_written);
        return steps;
    }
    then("link", &Compilation::link, ErrorCode::link_failed);
    if (writes_file) {
        then("write", &Compilation::write_binary, ErrorCode::output_not_written);
    } else {
        then("load", &Compilation::load, ErrorCode::link_failed);
    }
    return steps;
}

void Compilation::take_steps(std::vector<Step>& steps) {
    const CrashReporter crash_reporter;
    for (Step& step : steps) {
        report_progress(settings_, step.name);
        const uint64_t start = monotonic_nanoseconds();
        bool goes_on = false;
        try {
            goes_on = (this->*step.take)();
        } catch (const Error& error) {
            failures_.push_back({step.failure, {}, error.what()});
        }
        step.milliseconds = static_cast<double>(monotonic_nanoseconds() - start) / 1e6;
        if (!goes_on) return;
    }
}

void Compilation::show_statistics(const std::vector<Step>& steps) const {
    std::string text;
    double total = 0;
    for (const Step& step : steps) {
        text += fmt::format("{:<16}{:>10.2f} ms\n", step.name, step.milliseconds);
        total += step.milliseconds;
    }
    size_t lines = 0;
    const std::vector<const frontend::SourceFile*> files = frontend_.files();
    for (const frontend::SourceFile* file : files) lines += file->line_count();
    text += fmt::format("{:<16}{:>10.2f} ms for {} lines in {} files, the library's included\n",
                        "total", total, lines, files.size());
    // The standard output of `bc run` is the program's alone.
    write_to(product_ == Product::file ? Stream::output : Stream::error, text);
}

bool Compilation::parse() {
    if (settings_.bundling == Bundling::latest) renew_bundled_modules(settings_.module_folder);
    return frontend_.parse();
}

bool Compilation::check() {
    const GuardedSeries compile_time_calls;
    return frontend_.check();
}

bool Compilation::bundle_modules() {
    bundle_used_modules(frontend_.files(), settings_.module_folder);
    return true;
}

bool Compilation::generate() {
    if (can_run_in_memory()) destination_ = Destination::memory;
    const ir::FunctionSource& source = frontend_.function_source(destination_);
    CodegenOptions options;
    options.target = settings_.target;
    options.optimization = settings_.optimization;
    options.cpu = parse_cpu(settings_.cpu, settings_.target).value_or(Cpu::baseline);
    options.verify = settings_.verify_ir;
    options.shared_library = settings_.shared || settings_.object_only;
    const bool is_for_debugging =
        settings_.is_debug() || settings_.optimization == Optimization::release_with_debug_info;
    options.debug_info = is_for_debugging && !settings_.strip && product_ == Product::file;
    options.code_map = (is_for_debugging || settings_.is_on(settings_.checks)) && !settings_.strip;
    options.ir_text = settings_.emit_ir ? &ir_text_ : nullptr;
    options.assembly_text = settings_.emit_assembly ? &assembly_text_ : nullptr;
    object_ = generate_code(frontend_.module(), source, options, pool_);
    return true;
}

// A static bc can load other libraries only beside a second C library, and its own `dlopen` would
// not see the program's exports. A build script calls back into bc, so it has no choice.
bool Compilation::can_run_in_memory() {
    if (product_ == Product::file) return false;
    if (product_ == Product::build_script) return true;
    const frontend::LinkRequests& requests = frontend_.link_requests();
    if (!settings_.link_files.empty() || !requests.run_time_libraries.empty() ||
        !requests.linker_options.empty()) {
        return false;
    }
    const auto& symbols = frontend_.module().symbols;
    return std::all_of(symbols.begin(), symbols.end(), [](const ir::Symbol& symbol) {
        return symbol.linkage != ir::Linkage::imported ||
               (symbol.name != "dlopen" && find_host_symbol(symbol.name));
    });
}

bool Compilation::write_listings() {
    if (settings_.emit_ir)
        write_output(side_path(settings_, ".ir"), bytes_of(ir_text_), FileMode::plain);
    if (settings_.emit_assembly) {
        write_output(side_path(settings_, ".s"), bytes_of(assembly_text_), FileMode::plain);
    }
    return true;
}

bool Compilation::write_object() {
    write_output(binary_path(settings_), objfile::write_object(object_), FileMode::plain);
    return true;
}

bool Compilation::link() {
    if (destination_ == Destination::memory) return true;
    linker::Options options = link_options(settings_, frontend_.link_requests());
    if (product_ != Product::file && settings_.shared)
        options.kind = linker::OutputKind::executable;
    if (options.kind != linker::OutputKind::shared_library) rename_c_main(object_, options);
    const objfile::Object* object = &object_;
    binary_ = linker::link(options, {&object, 1}, pool_);
    return true;
}

bool Compilation::write_binary() {
    write_output(binary_path(settings_), binary_.bytes(), FileMode::executable);
    if (settings_.copy_dependencies) copy_dependencies(settings_, frontend_.link_requests());
    return true;
}

bool Compilation::load() {
    if (destination_ == Destination::file) {
        program_ = Program(std::move(binary_));
        can_run_ = true;
        return true;
    }
    const frontend::LinkRequests& requests = frontend_.link_requests();
    if (product_ == Product::build_script) {
        for (const std::string& library : requests.compile_time_libraries) {
            host_->open_library(library, requests.library_folders);
        }
    }
    memory_ = std::make_unique<linker::MemoryImage>();
    const auto resolve = [&](objfile::SymbolId id) {
        return host_->find_symbol(object_.symbols[id].name);
    };
    const auto addresses =
        memory_->load(object_, resolve, linker::MemoryImage::Constants::read_only);
    const objfile::SymbolId main = find_c_main(object_);
    if (!main) throw Error("The program has no entry point.");
    entry_address_ = addresses[main];
    program_ = Program(reinterpret_cast<Program::Main>(entry_address_));
    can_run_ = true;
    return true;
}

void Compilation::write_output(const std::string& path, std::span<const uint8_t> bytes,
                               FileMode mode) {
    if (path_exists(path)) {
        // Even those that this build has not read, such as the script that asked for it.
        if (path.ends_with(".bl") || file_name_of(path) == "module.yaml")
            throw Error(fmt::format("The output '{}' would overwrite an input.", path));
        std::vector<std::string> inputs = settings_.link_files;
        for (const frontend::SourceFile* file : frontend_.files()) {
            if (!embedded_file_of(*file)) inputs.push_back(file->path());
        }
        for (const std::string& input : inputs) {
            if (!is_same_file(path, input)) continue;
            throw Error(fmt::format("The output '{}' would overwrite an input.", path));
        }
    }
    write_file(path, bytes, mode);
}

}  // namespace bc::driver
