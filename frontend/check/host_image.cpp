#include "frontend/check/host_image.h"

#include <tsl/robin_set.h>

#include <algorithm>
#include <mutex>

#include "frontend/check/bodies.h"
#include "frontend/check/type_info.h"
#include "frontend/lower/module_builder.h"
#include "frontend/modules/loader.h"
#include "support/error.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

constexpr size_t most_frames = 12;

template <typename Handler>
Function handler_of(Handler* handler) {
    return {{.is_function = true, .host_address = reinterpret_cast<void*>(handler)}};
}

// Filling in type information may run more compile-time code, so it is done before a module is
// begun.
void fill_new_data(const Context& context, std::span<Static* const> references) {
    std::vector<Static*> waiting(references.begin(), references.end());
    tsl::robin_set<const Data*> seen;
    while (!waiting.empty()) {
        Data* data = as_data(waiting.back());
        waiting.pop_back();
        if (!data || data->host_address || !seen.insert(data).second) continue;
        if (!data->is_filled) fill_type_info(context, *data);
        for (const StoredAddress& address : data->addresses) waiting.push_back(address.value.base);
    }
}

Location start_of_line(const SourceFile& file, uint32_t line) {
    const size_t indent = file.line_text(line).find_first_not_of(" \t");
    return {&file, file.line_start(line) +
                       static_cast<uint32_t>(indent == std::string_view::npos ? 0 : indent)};
}

std::pair<ErrorCode, std::string> describe_fault(const Outcome& outcome, double limit_seconds) {
    using enum Outcome::Kind;
    switch (outcome.kind) {
        case bad_address:
            return {
                ErrorCode::compile_time_fault,
                fmt::format("compile-time code used the invalid address {:#x}", outcome.address)};
        case stack_overflow:
            return {ErrorCode::compile_time_fault,
                    "compile-time code overflowed its stack; does a recursion never end?"};
        case division_by_zero:
            return {ErrorCode::division_by_zero, "compile-time code divided by zero"};
        case timed_out:
            return {ErrorCode::compile_time_fault,
                    fmt::format("this compile-time call ran for over {} s; see --comptime-limit",
                                limit_seconds)};
        default: return {ErrorCode::reached_unreachable, "compile-time code aborted"};
    }
}

}  // namespace

HostImage::HostImage(Program& program, CompileTimeHost& host)
    : program_(program),
      host_(host),
      handlers_{handler_of(index_failed), handler_of(null_failed), handler_of(division_failed),
                handler_of(unreachable_reached)},
      runtime_{.index_failed = &handlers_[0],
               .null_failed = &handlers_[1],
               .division_failed = &handlers_[2],
               .tests_every_pointer = true,
               .unreachable_reached = &handlers_[3],
               .mark_site = [this](Location location) {
                   return &sites_.emplace_back(Site{this, location});
               }} {}

void HostImage::run(const Context& context, Function& entry, void* argument) {
    // A speculating thread leaves a slow call to the one that checks in order.
    constexpr double speculative_seconds = 0.005;
    const double limit = program_.options.compile_time_limit_seconds;
    const bool is_brief =
        context.worker.is_speculating && (limit == 0 || limit > speculative_seconds);
    std::unique_lock lock(mutex_, std::defer_lock);
    if (context.worker.is_speculating) lock.lock();
    const std::span<Static* const> used = entry.body.references;
    if (std::ranges::find_first_of(used, endless_) != used.end()) context.stop();
    Call call = {context, entry.location};
    const ScopedValue innermost(call_, &call);
    const Outcome outcome = host_.run(reinterpret_cast<void (*)(void*)>(compile(context, entry)),
                                      argument, is_brief ? speculative_seconds : limit);
    if (call.exception) std::rethrow_exception(call.exception);
    if (outcome.kind == Outcome::Kind::timed_out && !context.worker.is_speculating)
        endless_.insert(endless_.end(), used.begin(), used.end());
    if (outcome.kind != Outcome::Kind::returned) context.fail(explain(call, outcome));
}

Function* HostImage::function_at(const void* address) const {
    const auto found = functions_.find(address);
    return found == functions_.end() ? nullptr : found->second;
}

// The function that an entry calls is sure to run, so it comes along without a stub.
void* HostImage::compile(const Context& context, Function& function) {
    std::vector<Function*> wanted = {&function};
    for (Static* target : function.body.references) {
        Function* callee = as_function(target);
        if (function.name.empty() && callee && callee->has(syntax::Attribute::comptime) &&
            callee->body.root)
            wanted.push_back(callee);
    }
    for (const Function* each : wanted) fill_new_data(context, each->body.references);
    ModuleBuilder builder(next_module_number(), program_.loader.unit_paths());
    const ir::SymbolId own = builder.symbol_of(function);
    builder.add_runtime(runtime_);
    builder.prepare_for_memory();
    builder.define_all([&](Static& target) {
        return &target == &function ||
               (!target.host_address &&
                (!target.is_function || std::ranges::count(wanted, &target) != 0));
    });

    const ir::Module& module = builder.module();
    const std::vector<void*> addresses =
        host_.load(module, *builder.function_source(program_.names, 1), [&](ir::SymbolId symbol) {
            Static* target = builder.static_of(symbol);
            return target ? address_of(*target) : host_.find_symbol(module.symbols[symbol].name);
        });
    for (const ir::Data& data : module.data)
        builder.static_of(data.symbol)->host_address = addresses[data.symbol.index()];
    for (const ir::Function& defined : module.functions) {
        Static& target = *builder.static_of(defined.symbol);
        void* code = addresses[defined.symbol.index()];
        functions_[code] = as_function(&target);
        // One that has a stub keeps that as its address.
        if (!target.host_address) target.host_address = code;
    }
    return addresses[own.index()];
}

// No exception may pass through the code that is running, so it waits until that has been left.
void* HostImage::compile_when_called(Function& function) {
    try {
        require_body(call_->context, function, call_->location.offset);
        return function.body.root ? compile(call_->context, function) : nullptr;
    } catch (...) {
        call_->exception = std::current_exception();
        return nullptr;
    }
}

void* HostImage::address_of(Static& target) {
    if (target.host_address) return target.host_address;
    Function* function = as_function(&target);
    target.host_address =
        target.linkage == ir::Linkage::imported
            ? find_external(target)
            : host_.lazy_function([this, function] { return compile_when_called(*function); });
    if (function) functions_[target.host_address] = function;
    return target.host_address;
}

// A function that the host lacks is an error only if it is called.
void* HostImage::find_external(const Static& target) {
    const LinkRequests& requests = program_.loader.link_requests();
    if (target.name == "exit" || target.name == "quick_exit" || target.name == "pthread_exit") {
        return failing_function(
            ErrorCode::compile_time_fault,
            fmt::format("compile-time code called '{}'; 'compiler_error' ends a build",
                        target.name));
    }
    void* address = host_.find_symbol(target.name);
    for (; !address && opened_libraries_ < requests.compile_time_libraries.size();
         ++opened_libraries_) {
        try {
            host_.open_library(requests.compile_time_libraries[opened_libraries_],
                               requests.library_folders);
            address = host_.find_symbol(target.name);
        } catch (const Error& error) {
            library_problems_ += fmt::format("; {}", error.what());
        }
    }
    if (address) return address;
    const std::string text =
        fmt::format("'{}' is not available at compile time{}", target.name, library_problems_);
    if (!target.is_function)
        call_->context.fail({ErrorCode::library_not_loaded, call_->location, text});
    return failing_function(ErrorCode::library_not_loaded, text);
}

void* HostImage::failing_function(ErrorCode code, const std::string& text) {
    return host_.lazy_function([this, code, text]() -> void* {
        call_->error = {code, call_->location, text};
        return nullptr;
    });
}

// The user's own frames, down to the compile-time call. A recursion counts once.
std::vector<HostImage::Frame> HostImage::user_frames(const Outcome& outcome) const {
    std::vector<Frame> frames;
    for (const auto& [code, line] : outcome.frames) {
        const Function& function = *functions_.at(code);
        if (function.name.empty() || frames.size() == most_frames) break;
        if (function.scope->unit->is_library) continue;
        const Frame frame = {&function, start_of_line(*function.location.file, line)};
        if (frames.empty() || frames.back().function != &function ||
            frames.back().location.offset != frame.location.offset)
            frames.push_back(frame);
    }
    return frames;
}

// The error is shown at the check that failed, or at a bad access, if that is in the user's code.
Diagnostic HostImage::explain(const Call& call, const Outcome& outcome) const {
    const auto [code, text] = describe_fault(outcome, program_.options.compile_time_limit_seconds);
    const std::vector<Frame> frames = user_frames(outcome);
    const bool is_at_access = outcome.kind == Outcome::Kind::bad_address && !frames.empty();
    Diagnostic error = call.error.value_or(
        Diagnostic{code, is_at_access ? frames.front().location : call.location, text});
    if (is_library_path(error.location.file->path())) error.location = call.location;
    for (const Outcome::Frame& frame : outcome.frames) {
        const Function& function = *functions_.at(frame.function);
        if (function.name == "static_assert" && function.scope->unit->is_library)
            error.text = "this static assertion is false";
    }
    for (const auto& [function, location] : frames) {
        error.notes.push_back(
            {location,
             fmt::format("{} '{}'.", error.notes.empty() ? "It was running" : "That was called by",
                         function->name)});
    }
    const bool is_elsewhere =
        error.location.file != call.location.file || error.location.offset != call.location.offset;
    if (is_elsewhere) error.notes.push_back({call.location, "The compile-time call is here."});
    return error;
}

void HostImage::note_error(const Site& site, ErrorCode code, std::string text) {
    call_->error = {code, site.location, std::move(text)};
}

void HostImage::index_failed(int64_t index, int64_t length, const Site* site) {
    site->image->note_error(
        *site, ErrorCode::compile_time_fault,
        fmt::format("at compile time, index {} is outside the length {}", index, length));
    site->image->host_.abandon();
}

void HostImage::null_failed(const Site* site) {
    site->image->note_error(*site, ErrorCode::compile_time_fault,
                            "at compile time, this pointer is null");
    site->image->host_.abandon();
}

void HostImage::division_failed(const Site* site) {
    site->image->note_error(*site, ErrorCode::division_by_zero,
                            "at compile time, this divides by zero");
    site->image->host_.abandon();
}

void HostImage::unreachable_reached(const char* text, size_t length, const Site* site) {
    site->image->note_error(
        *site, ErrorCode::reached_unreachable,
        length == 0 ? "compile-time code stopped at a panic, a failed assertion or 'unreachable'"
                    : std::string(text, length));
    site->image->host_.abandon();
}

}  // namespace bc::frontend
