// The copy of the program that lives in the compiler's own memory, for compile-time calls.
//
// A function is checked and compiled only when it is first called: until then its address is a
// stub. So a call pays only for what it runs, and may mention functions that cannot be finished
// yet. Data is placed when code first names it, and keeps its contents from call to call.
#pragma once

#include <array>
#include <deque>
#include <exception>
#include <map>
#include <optional>

#include "frontend/check/context.h"
#include "frontend/compile_time_host.h"
#include "frontend/lower/lower.h"

namespace bc::frontend {

class HostImage {
public:
    HostImage(Program& program, CompileTimeHost& host);

    // Calls `entry(argument)`. A fault is reported at the entry's location.
    void run(const Context& context, Function& entry, void* argument);
    Function* function_at(const void* address) const;

    // Each module has a number of its own, and so has the final one.
    uint32_t next_module_number() { return ++module_count_; }

private:
    // The innermost call, and what the callbacks from its code have met.
    struct Call {
        const Context& context;
        Location location;
        std::optional<Diagnostic> error = {};
        std::exception_ptr exception = {};
    };
    struct Frame {
        const Function* function;
        Location location;
    };
    struct Site {
        HostImage* image;
        Location location;
    };

    void* compile(const Context& context, Function& function);
    void* compile_when_called(Function& function);
    void* address_of(Static& target);
    void* find_external(const Static& target);
    void* failing_function(ErrorCode code, const std::string& text);
    std::vector<Frame> user_frames(const Outcome& outcome) const;
    Diagnostic explain(const Call& call, const Outcome& outcome) const;

    // What the code calls when a check fails. None of them returns.
    static void index_failed(int64_t index, int64_t length, const Site* site);
    static void null_failed(const Site* site);
    static void division_failed(const Site* site);
    static void unreachable_reached(const char* text, size_t length, const Site* site);
    void note_error(const Site& site, ErrorCode code, std::string text);

    Program& program_;
    CompileTimeHost& host_;
    BriefMutex mutex_;  // Speculating threads take turns.
    uint32_t module_count_ = 0;
    size_t opened_libraries_ = 0;
    std::string library_problems_;
    Call* call_ = nullptr;
    // What the calls that ran out of time used. Each further one would wait as long again.
    std::vector<const Static*> endless_;
    std::array<Function, 4> handlers_;
    Runtime runtime_;
    std::deque<Site> sites_;
    std::map<const void*, Function*> functions_;  // By where their code or their stub starts.
};

}  // namespace bc::frontend
