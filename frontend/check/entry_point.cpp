#include "frontend/check/entry_point.h"

#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/declarations.h"
#include "frontend/check/names.h"
#include "frontend/modules/loader.h"
#include "support/error.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

// Among the user's declarations at file scope.
Function* find_marked(const Context& context, Attribute role, std::string_view directive) {
    Function* found = nullptr;
    for (const Decl* decl : context.program.loader.user_declarations()) {
        Function* function = decl->value ? as_function(decl->value) : nullptr;
        if (!function || !function->has(role) || function == found) continue;
        if (found)
            context.fail({ErrorCode::stray_build_entry,
                          function->location,
                          fmt::format("there is a '{}' function already", directive),
                          {{found->location, "It is here."}}});
        found = function;
    }
    return found;
}

Decl* find_main(const Context& context) {
    return context.program.loader.program().public_scope.names.find(known("main"));
}

}  // namespace

Function* find_startup_function(const Context& context) {
    const Options& options = context.program.options;
    if (options.entry_point == EntryPoint::main && !find_main(context)) {
        context.fail(
            {ErrorCode::unknown_name,
             {},
             "the program has no 'main'; it is declared as 'main :: fn () s32 { return 0; }'"});
    }
    if (!options.startup_function.empty()) {
        Decl* decl =
            import_module(context, options.startup_module, {})
                .public_scope.names.find(context.program.names.intern(options.startup_function));
        if (!decl)
            internal_error("the library lacks the start-up function " + options.startup_function);
        return as_function(use_declaration(context, *decl, 0));
    }
    if (options.entry_point == EntryPoint::none ||
        (options.entry_point == EntryPoint::main_if_declared && !find_main(context)))
        return nullptr;
    if (Function* own = find_marked(context, Attribute::entry, "#entry")) return own;
    // Without the library, `main` is called as it is.
    Expr* entry = find_library_value(context, "__entry", 0);
    return as_function(entry ? entry : use_declaration(context, *find_main(context), 0));
}

Expr* call_entry_point(Context& context, const Type* status, Offset at) {
    if (context.program.options.entry_point == EntryPoint::build) {
        Function* script = find_marked(context, Attribute::build_entry, "#build_entry");
        if (!script)
            context.fail({ErrorCode::unknown_name,
                          {},
                          "the build script has no function marked '#build_entry'"});
        return make_sequence(
            context,
            context.make<Evaluate>(at,
                                   make_call(context, function_constant(context, *script), {}, at)),
            integer_constant(context, status, 0));
    }
    Decl* main = find_main(context);
    if (!main) context.fail({ErrorCode::unknown_name, {}, "the program has no 'main'"});
    // Mistakes are shown at `main`, but the call is made from here.
    Context there = context.elsewhere(*main->scope);
    there.function = context.function;
    const Offset declared_at = main->offset;
    Expr* callee = use_declaration(there, *main, declared_at);
    if (const Function* function = as_function(callee);
        function && !function->parameters.empty() &&
        function->parameters[0].default_kind == Default::none &&
        !function->parameters[0].is_variadic)
        there.fail(declared_at, ErrorCode::argument_count,
                   "'main' takes no parameters; see 'command_line_arguments'");
    Expr* result = call(there, {callee, declared_at}, {}, declared_at);
    if (auto* direct = result->as<Call>()) direct->offset = at;
    if (!is_castable(*result->type, *status))
        there.fail(declared_at, ErrorCode::type_mismatch,
                   "'main' must return the exit status as an 's32', but it gives {}", result->type);
    return cast(there, {result, declared_at}, status);
}

}  // namespace bc::frontend
