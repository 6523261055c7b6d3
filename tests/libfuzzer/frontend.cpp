// Feeds any bytes to the front end as a source file, through to verified IR and machine code.
// Compile-time code is compiled, but never run.

#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <string>

#include "driver/codegen.h"
#include "driver/embedded_library.h"
#include "frontend/frontend.h"
#include "support/error.h"
#include "support/files.h"
#include "support/large_stack.h"

namespace bc {
namespace {

class IdleHost final : public frontend::CompileTimeHost {
public:
    explicit IdleHost(ThreadPool& pool) : pool_(pool) {}

    std::vector<void*> load(const ir::Module& module, const ir::FunctionSource& source,
                            FunctionRef<void*(ir::SymbolId)>) override {
        driver::generate_code(module, source, {.target = host_target(), .verify = true}, pool_);
        std::vector<void*> addresses(module.symbols.size(), this);
        return addresses;
    }
    void* lazy_function(std::function<void*()>) override { return this; }
    void open_library(const std::string&, std::span<const std::string>) override {}
    void* find_symbol(std::string_view) override { return this; }
    frontend::Outcome run(void (*)(void*), void*, double) override {
        return {frontend::Outcome::Kind::aborted};
    }
    [[noreturn]] void abandon() override { std::abort(); }

private:
    ThreadPool& pool_;
};

// An input must not lead the compiler to any file but its own and the library's.
bool names_other_files(const std::string& text) {
    for (size_t at = text.find("import"); at != std::string::npos;
         at = text.find("import", at + 1)) {
        const std::string line = text.substr(at, text.find('\n', at) - at);
        if (!line.starts_with("import \"std/") || line.find_first_of(".\\") != std::string::npos)
            return true;
    }
    return text.find("load") != std::string::npos;
}

void compile(const std::string& path) {
    std::vector<frontend::LibraryFile> library;
    for (const driver::EmbeddedFile& file : driver::embedded_library())
        library.push_back({file.path, file.text});
    ThreadPool pool(1);
    IdleHost host(pool);
    frontend::Frontend front({.files = {path}, .library = library}, {}, pool, host);
    if (front.parse() && front.check()) {
        const ir::FunctionSource& source = front.function_source(frontend::Destination::file);
        driver::generate_code(front.module(), source, {.target = host_target(), .verify = true},
                              pool);
    }
    for (const frontend::Diagnostic& diagnostic : front.diagnostics()) render(diagnostic, {});
}

}  // namespace
}  // namespace bc

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    const std::string bytes(data, data + size);
    if (bc::names_other_files(bc::frontend::decode_text(bytes))) return -1;
    const std::string path = "input-" + std::to_string(getpid()) + ".bl";
    bc::write_file(path, bytes);
    try {
        bc::run_on_large_stack([&] { bc::compile(path); });
    } catch (const bc::Error&) {
        // A limit of the back end: the user is told of it. An internal error is not caught.
        return 0;
    }
    return 0;
}
