// All that the front end needs in order to run code while it compiles. The driver implements it.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ir/graph/module.h"
#include "support/function_ref.h"

namespace bc::frontend {

struct Outcome {
    enum class Kind : uint8_t {
        returned,
        abandoned,
        bad_address,
        stack_overflow,
        division_by_zero,
        aborted,
        timed_out,
    };
    struct Frame {
        const void* function;
        uint32_t line;
    };

    Kind kind = Kind::returned;
    uintptr_t address = 0;      // The bad one.
    std::vector<Frame> frames;  // The active calls of loaded code, the innermost first.
};

class CompileTimeHost {
public:
    virtual ~CompileTimeHost() = default;

    // Compiles a module for the host and places it in memory. Gives the address of each symbol;
    // `resolve` supplies those that the module does not define.
    virtual std::vector<void*> load(const ir::Module& module, const ir::FunctionSource& source,
                                    FunctionRef<void*(ir::SymbolId)> resolve) = 0;

    // An address to call in place of a function that `compile` supplies at the first call. If it
    // gives null, the innermost `run` is abandoned.
    virtual void* lazy_function(std::function<void*()> compile) = 0;

    // Makes a shared library's symbols available to `find_symbol`. Throws an Error if it cannot.
    virtual void open_library(const std::string& name, std::span<const std::string> folders) = 0;
    virtual void* find_symbol(std::string_view name) = 0;

    // Calls `function` on a guarded stack. It may call back into the compiler, which may run more.
    virtual Outcome run(void (*function)(void*), void* argument, double limit_seconds) = 0;

    // Ends the innermost `run` at once, from code that it called.
    [[noreturn]] virtual void abandon() = 0;
};

}  // namespace bc::frontend
