// One pass from source files to a binary, or to a program that is ready to run.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "driver/program.h"
#include "driver/settings.h"
#include "frontend/frontend.h"
#include "linker/memory_image.h"
#include "support/files.h"
#include "support/thread_pool.h"

namespace bc::driver {

enum class Product : uint8_t {
    file,          // The executable, shared library or object that the settings name.
    program,       // A program that starts at `main`.
    test_process,  // A program that runs the tests that it is told to.
    build_script,  // A function in this process that runs the `#build_entry` function.
};

class Compilation {
public:
    Compilation(Settings settings, Product product);
    ~Compilation();

    // Takes the steps, shows what they have to say, and returns the exit status.
    int run();

    // False after an error, and if the settings stopped the steps early.
    bool can_run() const { return can_run_; }
    const Program& program() const { return program_; }
    void* entry_address() const { return entry_address_; }
    std::vector<frontend::TestFunction> tests() const { return frontend_.tests(); }

private:
    struct Step {
        std::string_view name;
        bool (Compilation::*take)();  // Says whether to go on.
        frontend::ErrorCode failure;  // The number of an Error that it throws.
        double milliseconds = 0;
    };

    std::vector<Step> plan() const;
    void take_steps(std::vector<Step>& steps);
    void show_statistics(const std::vector<Step>& steps) const;

    bool parse();
    bool check();
    bool bundle_modules();
    bool generate();
    bool write_listings();
    bool write_object();
    bool link();
    bool write_binary();
    bool load();

    bool can_run_in_memory();
    void write_output(const std::string& path, std::span<const uint8_t> bytes, FileMode mode);

    Settings settings_;
    Product product_;
    ThreadPool pool_;
    std::unique_ptr<frontend::CompileTimeHost> host_;
    std::vector<frontend::LibraryFile> library_;
    frontend::Frontend frontend_;
    frontend::Diagnostics failures_;  // Those of the steps after the front end's.

    frontend::Destination destination_ = frontend::Destination::file;
    objfile::Object object_;
    std::string ir_text_;
    std::string assembly_text_;
    ByteBuffer binary_;
    std::unique_ptr<linker::MemoryImage> memory_;
    void* entry_address_ = nullptr;
    Program program_;
    bool can_run_ = false;
};

}  // namespace bc::driver
