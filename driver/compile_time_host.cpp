#include "driver/compile_time_host.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "driver/codegen.h"
#include "driver/outputs.h"
#include "linker/memory_image.h"
#include "linker/search.h"
#include "support/error.h"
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
        std::vector<LineMark> marks;
        const objfile::Object object =
            generate_code(module, source, {.target = host_target(), .lines = &marks}, one_thread_);
        const auto addresses = image().load(object, [&](objfile::SymbolId symbol) {
            return resolve(ir::SymbolId(symbol.index()));
        });
        for (const LineMark& mark : marks) {
            const void* function = addresses[objfile::SymbolId(mark.function.index())];
            rows_.push_back(
                {reinterpret_cast<uintptr_t>(function) + mark.offset, {function, mark.line}});
        }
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
        std::vector<std::string> nearby(folders.begin(), folders.end());
        nearby.emplace_back(".");
        if (const auto path = find_shared_library(host_target(), nearby, name))
            return libraries_.open(*path);
        try {
            libraries_.open(shared_library_name(host_target(), name));
        } catch (const Error&) {
            // The name without a version may be missing, or be a script that only linkers read.
            const auto path =
                linker::find_versioned_library(linker::system_library_folders(host_target()), name);
            if (!path) throw;
            libraries_.open(*path);
        }
    }

    void* find_symbol(std::string_view name) override {
        void* address = find_host_symbol(name);
        return address ? address : libraries_.find(name);
    }

    Outcome run(void (*function)(void*), void* argument, double limit_seconds) override {
        const auto milliseconds = static_cast<uint64_t>(std::ceil(limit_seconds * 1000));
        const auto fault = guarded_call(function, argument, {.milliseconds = milliseconds});
        if (!fault) return {};
        return {kind_of(fault->kind), fault->address, frames_of(*fault)};
    }

    [[noreturn]] void abandon() override { abandon_guarded_call(); }

private:
    // Holds from its address up to that of the next.
    struct Row {
        uintptr_t address;
        Outcome::Frame frame;
    };

    std::vector<Outcome::Frame> frames_of(const Fault& fault) {
        std::ranges::stable_sort(rows_, {}, &Row::address);
        std::vector<Outcome::Frame> frames;
        const auto add = [&](uintptr_t address) {
            const auto after = std::ranges::upper_bound(rows_, address, {}, &Row::address);
            if (after != rows_.begin() && after[-1].frame.line != 0)
                frames.push_back(after[-1].frame);
        };
        add(fault.pc);
        // What follows a call may be another line's.
        for (const uintptr_t address : fault.return_addresses) add(address - 1);
        return frames;
    }

    // Most builds run nothing, and should not pay for executable memory.
    linker::MemoryImage& image() { return image_ ? *image_ : image_.emplace(); }

    ThreadPool one_thread_{1};
    std::optional<linker::MemoryImage> image_;
    HostLibraries libraries_;
    std::vector<Row> rows_;
};

}  // namespace

std::unique_ptr<frontend::CompileTimeHost> make_compile_time_host() {
    return std::make_unique<Host>();
}

}  // namespace bc::driver
