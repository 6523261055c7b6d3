#include "frontend/check/universe.h"

#include <initializer_list>

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/declarations.h"

namespace bc::frontend {
namespace {

// The version of blc whose language this is.
constexpr uint32_t language_minor_version = 14;

void add(const Context& context, Scope& scope, std::string_view name, Expr* value) {
    Decl& decl = *context.make<Decl>(context.program.names.intern(name), 0U, &scope,
                                     DeclKind::global, DeclState::resolved);
    decl.value = value;
    if (scope.add(decl, context.worker.arena))
        context.fail(
            {ErrorCode::duplicate_name, {}, fmt::format("the constant '{}' exists already", name)});
}

Expr* make_variable(const Context& context, std::string_view name, const Constant& value,
                    ir::Storage storage) {
    Data* data = make_data(context, value, storage);
    data->name = name;
    data->type = value.type;
    Expr* global = make_global(context, *data);
    global->is_mutable = false;
    return global;
}

void add_constant(const Context& context, std::string_view name, const Constant* value) {
    add(context, *context.scope, name,
        name_constant(context, *value,
                      make_variable(context, name, *value, ir::Storage::constant)));
}

// Declares the enum, and the constant that says which variant the target has.
void add_target_enum(const Context& context, std::string_view name,
                     std::initializer_list<std::string_view> variant_names,
                     std::string_view constant_name, std::string_view current) {
    EnumType* type = context.make<EnumType>();
    type->kind = TypeKind::enumeration;
    type->element = context.types.s32;
    type->is_signed = true;
    type->size = type->alignment = type->element->alignment;
    type->name = name;
    type->scope = context.make<Scope>(ScopeKind::member);
    const std::span<Variant> variants = context.worker.arena.array<Variant>(variant_names.size());
    for (size_t index = 0; index < variants.size(); ++index) {
        const std::string_view variant = variant_names.begin()[index];
        variants[index] = {context.program.names.intern(variant), index};
        add(context, *type->scope, variant, integer_constant(context, type, index));
        if (variant == current)
            add_constant(context, constant_name, integer_constant(context, type, index));
    }
    type->variants = variants;
    add(context, *context.scope, name, type_constant(context, type));
}

void add_target(const Context& context, Target target) {
    const bool is_windows = target.system == System::windows;
    const bool is_macos = target.system == System::macos;
    add_target_enum(context, "Platform", {"UNKNOWN", "WINDOWS", "DARWIN", "LINUX"}, "PLATFORM",
                    is_windows ? "WINDOWS"
                    : is_macos ? "DARWIN"
                               : "LINUX");
    add_target_enum(context, "Arch", {"UNKNOWN", "X86_64", "AARCH64", "ARM64"}, "ARCH",
                    target.arch == Arch::x86_64 ? "X86_64"
                    : is_macos                  ? "ARM64"
                                                : "AARCH64");
    add_target_enum(context, "Env", {"UNKNOWN", "MSVC", "GNU", "MUSL"}, "ENV",
                    is_windows ? "MSVC"
                    : is_macos ? "UNKNOWN"
                               : "GNU");
}

}  // namespace

void declare_universe(const Context& context) {
    const TypeTable& types = context.types;
    const Options& options = context.program.options;
    Scope& scope = *context.scope;
    for (const Type* type :
         {types.s8, types.s16, types.s32, types.s64, types.u8, types.u16, types.u32, types.u64,
          types.usize, types.f32, types.f64, types.boolean, types.type}) {
        add(context, scope, type->name, type_constant(context, type));
    }
    add(context, scope, "string", type_constant(context, types.string));
    // Without a scope of its own: it stands for all the standard modules.
    add(context, scope, "std", meta_constant(context, types.module, nullptr));
    add_target(context, options.target);
    add_constant(context, "IS_DEBUG", bool_constant(context, options.is_debug));
    add_constant(context, "__HAS_CHECKS", bool_constant(context, options.has_checks));
    add_constant(context, "BLC_VER_MAJOR", integer_constant(context, types.s32, 0));
    add_constant(context, "BLC_VER_MINOR",
                 integer_constant(context, types.s32, language_minor_version));
    add_constant(context, "BLC_VER_PATCH", integer_constant(context, types.s32, 0));
    for (const BoolConstant& constant : options.constants)
        add_constant(context, constant.name, bool_constant(context, constant.value));
    // It is false while compiling, and is set afterwards.
    Expr* is_comptime_run = make_variable(context, "IS_COMPTIME_RUN",
                                          *bool_constant(context, false), ir::Storage::variable);
    add(context, scope, "IS_COMPTIME_RUN", is_comptime_run);
    context.program.is_comptime_run = is_comptime_run->as<Global>()->data;
}

}  // namespace bc::frontend
