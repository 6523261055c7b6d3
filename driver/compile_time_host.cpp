#include "driver/compile_time_host.h"

#include <fmt/core.h>

#include <optional>
#include <utility>

#include "driver/codegen.h"
#include "linker/memory_image.h"
#include "support/files.h"
#include "support/guarded_call.h"
#include "support/host_symbols.h"

namespace bc::driver {
namespace {

using frontend::Outcome;

Outcome::Kind kind_of(FaultKind fault) {
    switch (fault) {
        case FaultKind::bad_address: return Outcome::Kind::bad_address;
        case FaultKind::stack_overflow: return Outcome::Kind::stack_overflow;
        case FaultKind::arithmetic: return Outcome::Kind::division_by_zero;
        case FaultKind::timed_out: return Outcome::Kind::timed_out;
        case FaultKind::abandoned: return Outcome::Kind::abandoned;
        default: return Outcome::Kind::aborted;
    }
}

class Host final : public frontend::CompileTimeHost {
public:
    std::vector<void*> load(const ir::Module& module, const ir::FunctionSource& source,
                            FunctionRef<void*(ir::SymbolId)> resolve) override {
        const objfile::Object object =
            generate_code(module, source, {.target = host_target()}, one_thread_);
        const auto addresses = image().load(object, [&](objfile::SymbolId symbol) {
            return resolve(ir::SymbolId(symbol.index()));
        });
        return {addresses.begin(), addresses.end()};
    }

    void* lazy_function(std::function<void*()> compile) override {
        return image().lazy_stub([compile = std::move(compile)] {
            void* code = [&] {
                const GuardPause pause;
                return compile();
            }();
            if (!code) abandon_guarded_call();
            return code;
        });
    }

    void open_library(const std::string& name, std::span<const std::string> folders) override {
        const std::string file = fmt::format("lib{}.so", name);
        for (const std::string& folder : folders) {
            if (is_file(join_path(folder, file))) return libraries_.open(join_path(folder, file));
        }
        libraries_.open(is_file(file) ? join_path(".", file) : file);
    }

    void* find_symbol(std::string_view name) override {
        void* address = find_host_symbol(name);
        return address ? address : libraries_.find(name);
    }

    Outcome run(void (*function)(void*), void* argument, double limit_seconds) override {
        const auto fault = guarded_call(
            function, argument, {.milliseconds = static_cast<uint64_t>(limit_seconds * 1000)});
        if (!fault) return {};
        Outcome outcome = {kind_of(fault->kind), fault->address, {fault->pc}};
        // A return address may be the first byte of the next function.
        for (const uintptr_t address : fault->return_addresses)
            outcome.frames.push_back(address - 1);
        return outcome;
    }

    [[noreturn]] void abandon() override { abandon_guarded_call(); }

private:
    // Most builds run nothing, and should not pay for executable memory.
    linker::MemoryImage& image() { return image_ ? *image_ : image_.emplace(); }

    ThreadPool one_thread_{1};
    std::optional<linker::MemoryImage> image_;
    HostLibraries libraries_;
};

}  // namespace

std::unique_ptr<frontend::CompileTimeHost> make_compile_time_host() {
    return std::make_unique<Host>();
}

}  // namespace bc::driver
