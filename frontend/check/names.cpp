#include "frontend/check/names.h"

#include <array>

#include "frontend/check/build.h"
#include "frontend/check/captures.h"
#include "frontend/check/constants.h"
#include "frontend/check/declarations.h"
#include "frontend/check/records.h"
#include "frontend/check/suggestions.h"
#include "frontend/modules/loader.h"

namespace bc::frontend {
namespace {

// What the language's richer features stand on. It is loaded only for a program that uses them.
constexpr std::string_view runtime_module = "internal/runtime";

// That, and what every program once saw without an import, the likeliest first.
constexpr auto implicit_modules =
    std::to_array<std::string_view>({"std/print", runtime_module, "std/array", "std/string",
                                     "std/io", "std/pool", "std/test", "internal/older"});

bool is_in_library(const Decl& decl) {
    return decl.scope->unit && decl.scope->unit->is_library;
}

template <typename Paths>
Decl* search_library(const Context& context, const Paths& modules, Name name,
                     NameMap<Decl>& found) {
    if (Decl* decl = found.find(name)) return decl;
    context.require_exclusive();
    for (const auto& path : modules) {
        if (Decl* decl = import_module(context, path, {}).public_scope.names.find(name)) {
            found.insert(name, decl, context.worker.arena);
            return decl;
        }
    }
    return nullptr;
}

Decl* find_in_runtime(const Context& context, Name name) {
    return search_library(context, std::array{runtime_module}, name, context.program.runtime_names);
}

Decl* find_in_std(const Context& context, Name name) {
    if (Decl* decl = context.program.std_names.find(name)) return decl;
    std::vector<std::string> modules = context.program.loader.store().library_modules("std");
    modules.insert(modules.begin(), "internal/older_std");
    Decl* decl = search_library(context, modules, name, context.program.std_names);
    return decl ? decl : look_up_member(context.program.loader.global_scope(), name);
}

// After `using std;`, its names hide those of imported library modules, but not the program's own.
Decl* find_through_std(const Context& context, Name name, Offset at) {
    const auto [decl, rival] = look_up(*context.scope, name, at);
    if (!decl) return find_in_std(context, name);
    const bool is_built_in = look_up(context.program.loader.global_scope(), name, 0).decl == decl;
    const bool is_imported =
        is_in_library(*decl) && !is_built_in && (!rival || is_in_library(*rival));
    return is_imported ? find_in_std(context, name) : nullptr;
}

// These have joined a module that programs import already, which may have names like them.
bool gives_way(const Context& context, const Decl& decl) {
    const std::string_view name = context.text_of(decl.name);
    return is_in_library(decl) &&
           (name == "test_expect" || name == "test_stdout" || name == "test_stderr");
}

[[noreturn]] void fail_ambiguous(const Context& context, const Lookup& found, Offset at) {
    Diagnostic error = {ErrorCode::ambiguous, context.locate(at),
                        context.format("{} is ambiguous", found.decl->name)};
    for (const Decl* decl : {found.decl, found.rival})
        error.notes.push_back({decl->location(), "It could be this."});
    context.fail(std::move(error));
}

// A constant of an outer function is as good here, but its home in that function's frame is not.
Expr* adopt_constant(const Context& context, const Constant& constant) {
    if (!constant.home || !constant.home->as<Local>()) return context.make<Constant>(constant);
    Data* data = make_data(context, constant, ir::Storage::variable);
    data->type = constant.type;
    Constant* copy = context.make<Constant>(constant);
    copy->home = make_global(context, *data);
    return copy;
}

Expr* use_local(const Context& context, const Decl& decl, Offset at) {
    if (decl.state != DeclState::resolved ||
        (decl.scope->kind == ScopeKind::block && decl.offset > at)) {
        context.fail({ErrorCode::unknown_name,
                      context.locate(at),
                      context.format("{} is used before its declaration", decl.name),
                      {{decl.location(),
                        "It is declared here, and hides any outer one in this whole block."}}});
    }
    const bool is_own = context.function && decl.scope->function == &context.function->function;
    if (is_own || decl.value->as<Global>()) return decl.value;
    if (const auto* constant = decl.value->as<Constant>())
        return adopt_constant(context, *constant);
    if (!context.function || context.is_unevaluated) return decl.value;
    if (Expr* captured = capture_variable(context, decl.value, decl.scope->function, at))
        return captured;
    if (context.function->is_run_expression)
        context.fail(at, ErrorCode::not_constant, "{} has no value yet at compile time", decl.name);
    context.fail(
        at, ErrorCode::outer_variable,
        "{} is a variable of the enclosing function; pass it, or capture it with 'fn [{}] (...)'",
        decl.name, context.text_of(decl.name));
}

}  // namespace

Decl* find_name(const Context& context, Name name, Offset at) {
    const Lookup found = look_up(*context.scope, name, at);
    if (found.rival && gives_way(context, *found.decl)) return found.rival;
    if (found.rival && !gives_way(context, *found.rival)) fail_ambiguous(context, found, at);
    if (found.decl || !context.program.options.loads_builtin_library) return found.decl;
    if (context.unit.is_library) return find_in_runtime(context, name);
    return search_library(context, implicit_modules, name, context.program.implicit_names);
}

Decl* find_in_module(const Context& context, const Expr* module, Name name) {
    const Scope* scope = meta_subject<const Scope>(module, TypeKind::module);
    return scope ? look_up_member(*scope, name) : find_in_std(context, name);
}

Expr* use_declaration(const Context& context, Decl& decl, Offset at) {
    if (!decl.is_mentioned.load(std::memory_order_relaxed))
        decl.is_mentioned.store(true, std::memory_order_relaxed);
    if (decl.kind == DeclKind::local) return use_local(context, decl, at);
    if (decl.state != DeclState::resolved) resolve_global(context, decl, at);
    return decl.value;
}

Expr* use_name(const Context& context, Name name, Offset at) {
    const bool uses_std =
        context.tree.has_using && look_up(*context.scope, using_std_name, at).decl;
    Decl* decl = uses_std ? find_through_std(context, name, at) : nullptr;
    if (!decl) decl = find_name(context, name, at);
    if (decl) return use_declaration(context, *decl, at);
    context.require_exclusive();
    if (name == blank_name)
        context.fail(at, ErrorCode::unknown_name, "'_' names nothing, and cannot be used");
    context.fail(at, ErrorCode::unknown_name, "unknown name {}{}", name,
                 advice_for_unknown_name(context, name));
}

Expr* find_library_value(const Context& context, std::string_view name, Offset at) {
    if (!context.program.options.loads_builtin_library) return nullptr;
    const Name interned = context.worker.names.intern(name);
    Decl* decl = look_up_member(context.program.loader.global_scope(), interned);
    if (!decl) decl = find_in_runtime(context, interned);
    return decl ? use_declaration(context, *decl, at) : nullptr;
}

Expr* library_value(const Context& context, std::string_view name, Offset at) {
    Expr* value = find_library_value(context, name, at);
    if (!value)
        context.fail(at, ErrorCode::unknown_name,
                     "this needs '{}' of the library, which is not loaded", name);
    return value;
}

const Type* library_type(const Context& context, std::string_view name, Offset at) {
    return complete(context, as_type(library_value(context, name, at)), at);
}

}  // namespace bc::frontend
