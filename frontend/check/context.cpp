#include "frontend/check/context.h"

#include <algorithm>

#include "frontend/modules/source_store.h"
#include "frontend/program/type_names.h"

namespace bc::frontend {
namespace {

constexpr size_t most_notes = 8;
// Each link of a chain of declarations takes stack.
constexpr size_t longest_chain = 250'000;

const Function* enclosing_instance(const Function* function) {
    return function ? function->nearest_instance() : nullptr;
}

// The types that an instance was made for, as in " with T = s32".
std::string bindings_of(const Function& instance, const Interner& names) {
    std::vector<const Decl*> decls;
    instance.scope->names.for_each([&](const Decl& decl) { decls.push_back(&decl); });
    std::sort(decls.begin(), decls.end(),
              [](const Decl* a, const Decl* b) { return a->offset < b->offset; });
    std::string text;
    for (const Decl* decl : decls) {
        if (!decl->value->type->is(TypeKind::type)) continue;
        const auto* type = reinterpret_cast<const Type*>(decl->value->as<Constant>()->bits());
        text += fmt::format("{} {} = {}", text.empty() ? " with" : ",", names.text(decl->name),
                            describe(*type, names));
    }
    return text;
}

// An error inside the library is shown at the user's call that led there.
void add_instantiation_notes(Diagnostic& error, const Function* function, const Interner& names) {
    for (const Function* instance = enclosing_instance(function); instance;
         instance = enclosing_instance(instance->instantiation->caller)) {
        const Location call = instance->instantiation->call;
        const std::string name =
            fmt::format("'{}'{}", instance->name, bindings_of(*instance, names));
        if (is_library_path(error.location.file->path())) {
            if (is_library_path(call.file->path())) continue;
            error.notes.push_back(
                {std::exchange(error.location, call), "It was found here, in the library."});
            error.text = fmt::format("in {}: {}", name, error.text);
        } else if (error.notes.size() < most_notes) {
            error.notes.push_back({call, fmt::format("This is where {} is used.", name)});
        }
    }
}

}  // namespace

std::string Context::shown(const Type* type) const {
    return type->is(TypeKind::none) ? "no value"
                                    : fmt::format("'{}'", describe(*type, program.names));
}

std::string Context::shown(Name name) const {
    return name ? fmt::format("'{}'", text_of(name)) : "this function";
}

void Context::fail(Diagnostic error) const {
    require_exclusive();
    if (error.location.file) add_instantiation_notes(error, scope->function, program.names);
    program.is_over_limit |= error.code == ErrorCode::limit_exceeded;
    program.diagnostics.push_back(std::move(error));
    stop();
}

void Context::stop() {
    throw Stop{};
}

void Context::warn(Offset at, std::string text) const {
    if (!unit.is_library)
        worker.findings.warnings.push_back({ErrorCode::none, locate(at), std::move(text)});
}

InProgress::InProgress(const Context& context, Dependency dependency)
    : stack_(context.worker.is_speculating ? nullptr : &context.program.in_progress) {
    if (!stack_) return;
    if (stack_->size() == longest_chain) {
        context.fail({ErrorCode::limit_exceeded, dependency.location,
                      fmt::format("more than {} declarations each need the next", longest_chain)});
    }
    stack_->push_back(dependency);
}

InProgress::~InProgress() {
    if (stack_) stack_->pop_back();
}

void fail_cycle(const Context& context, const void* subject, Location use, std::string text) {
    context.require_exclusive();
    Diagnostic error = {ErrorCode::unknown_name, use, std::move(text)};
    const std::vector<Dependency>& stack = context.program.in_progress;
    auto step = std::find_if(stack.begin(), stack.end(),
                             [&](const Dependency& entry) { return entry.subject == subject; });
    for (; stack.end() - step > 1 && error.notes.size() < most_notes; ++step) {
        if (step->name == step[1].name || !step->name || !step[1].name) continue;
        error.notes.push_back(
            {step->location, context.format("{} needs {}.", step->name, step[1].name)});
    }
    context.fail(std::move(error));
}

}  // namespace bc::frontend
