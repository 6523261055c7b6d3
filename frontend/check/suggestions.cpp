#include "frontend/check/suggestions.h"

#include <algorithm>
#include <array>

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/declarations.h"
#include "frontend/modules/loader.h"
#include "frontend/program/type_names.h"
#include "support/files.h"
#include "support/suggestion.h"

namespace bc::frontend {
namespace {

constexpr size_t most_advised = 200;

// Names from other languages.
constexpr auto translations = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"int", "s32"},      {"long", "s64"},     {"char", "u8"},       {"float", "f32"},
    {"double", "f64"},   {"i8", "s8"},        {"i16", "s16"},       {"i32", "s32"},
    {"i64", "s64"},      {"size_t", "usize"}, {"int8_t", "s8"},     {"int16_t", "s16"},
    {"int32_t", "s32"},  {"int64_t", "s64"},  {"uint8_t", "u8"},    {"uint16_t", "u16"},
    {"uint32_t", "u32"}, {"uint64_t", "u64"}, {"None", "null"},     {"str", "string_view"},
    {"nil", "null"},     {"NULL", "null"},    {"nullptr", "null"},  {"True", "true"},
    {"False", "false"},  {"printf", "print"}, {"println", "print"},
});

void for_each_with_neighbours(const Scope& scope, FunctionRef<void(const Scope&)> visit) {
    visit(scope);
    for (const Neighbour* neighbour = scope.neighbours; neighbour; neighbour = neighbour->next)
        visit(*neighbour->scope);
}

void for_each_visible(const Context& context, FunctionRef<void(const Scope&)> visit) {
    for (const Scope* scope = context.scope; scope; scope = scope->parent)
        for_each_with_neighbours(*scope, visit);
}

class Nearest {
public:
    Nearest(const Context& context, Name wanted)
        : context_(context), wanted_(context.text_of(wanted)) {}

    void consider(Name name) {
        const std::string_view text = context_.text_of(name);
        if (text != wanted_ && !text.starts_with("__") && name != blank_name)
            candidates_.push_back(text);
    }
    void consider(const Scope& scope) {
        scope.names.for_each([&](const Decl& decl) { consider(decl.name); });
    }

    std::string advice() {
        // The order of a scope's names depends on the timing of threads.
        std::sort(candidates_.begin(), candidates_.end());
        Suggestion nearest(wanted_);
        for (const std::string_view candidate : candidates_) nearest.consider(candidate);
        return nearest.best().empty() ? "" : fmt::format("; did you mean '{}'?", nearest.best());
    }

private:
    const Context& context_;
    std::string_view wanted_;
    std::vector<std::string_view> candidates_;
};

bool is_member_around(const Context& context, Name name) {
    if (!context.function) return false;
    const std::span<const Parameter> parameters = context.function->function.parameters;
    const Type* first = parameters.empty() ? nullptr : parameters[0].type;
    return first && find_member(first->is(TypeKind::pointer) ? *first->element : *first, name);
}

std::string enum_with_variant(const Context& context, Name name) {
    std::vector<std::string_view> enums;
    const auto consider = [&](const Decl& decl) {
        const Type* type = decl.state == DeclState::resolved ? as_type(decl.value) : nullptr;
        const auto* enumeration = type ? type->as<EnumType>() : nullptr;
        if (enumeration && enumeration->scope->names.find(name))
            enums.push_back(context.text_of(decl.name));
    };
    for_each_visible(context, [&](const Scope& scope) { scope.names.for_each(consider); });
    if (enums.empty()) return "";
    return fmt::format("; did you mean '{}.{}'?", std::ranges::min(enums), context.text_of(name));
}

std::string missing_import(const Context& context, Name name) {
    if (!context.program.options.loads_builtin_library) return "";
    for (const std::string& path : context.program.loader.store().library_modules("std")) {
        if (import_module(context, path, {}).public_scope.names.find(name))
            return fmt::format("; it needs #import \"{}\"", path);
        if (path == fmt::format("std/{}", context.text_of(name)))
            return fmt::format("; it needs {} :: #import \"{}\";", context.text_of(name), path);
    }
    return "";
}

}  // namespace

std::string advice_for_unknown_name(const Context& context, Name name) {
    const std::string_view text = context.text_of(name);
    if (text == "void")
        return "; a function without a result names none, and any address is a '*u8'";
    if (text == "len") return "; a length is a member, as in 'items.len'";
    if (is_member_around(context, name))
        return fmt::format("; a member is reached through a parameter, as in 'self.{}'", text);
    for (const auto& [foreign, ours] : translations) {
        if (text == foreign) return fmt::format("; in BL it is '{}'", ours);
    }
    if (text == "T") return "; a generic parameter is introduced by '?T'";
    // A search for each of thousands of errors would take long, and only the first are shown.
    if (context.program.diagnostics.size() > most_advised) return "";
    if (std::string advice = enum_with_variant(context, name); !advice.empty()) return advice;
    if (std::string advice = missing_import(context, name); !advice.empty()) return advice;
    for (const Unit& unit : context.program.loader.units()) {
        if (!unit.is_library && unit.private_scope.names.find(name))
            return fmt::format("; the one in {} is private to that file",
                               file_name_of(unit.file->path()));
    }
    Nearest nearest(context, name);
    for_each_visible(context, [&](const Scope& scope) { nearest.consider(scope); });
    return nearest.advice();
}

std::string advice_for_unknown_member(const Context& context, const Type& type, Name name) {
    const std::string_view text = context.text_of(name);
    const bool has_length = type.is_list() || type.is(TypeKind::array);
    if (has_length && (text == "length" || text == "size" || text == "count"))
        return "; did you mean 'len'?";
    if (type.is(TypeKind::dynamic_array) &&
        (text == "append" || text == "push" || text == "push_back"))
        return "; did you mean 'array_push', of std/array?";
    Nearest nearest(context, name);
    for (const Type* layer = &type; layer; layer = base_of(*layer)) {
        for (const Member& member : layer->members) nearest.consider(member.name);
        if (const auto* record = layer->as<RecordType>(); record && record->scope)
            nearest.consider(*record->scope);
    }
    if (const auto* enumeration = type.as<EnumType>()) nearest.consider(*enumeration->scope);
    return nearest.advice();
}

std::string advice_for_unknown_member(const Context& context, const Scope& scope, Name name) {
    Nearest nearest(context, name);
    for_each_with_neighbours(scope, [&](const Scope& each) { nearest.consider(each); });
    return nearest.advice();
}

std::string advice_for_conversion(const Context& context, const Expr& value, const Type& to) {
    const Type& from = *value.type;
    if (describe(from, context.program.names) == describe(to, context.program.names))
        return "; these are two types that read alike";
    if (to.is(TypeKind::integer) && from.is(TypeKind::real) && value.as<Constant>())
        return "; to keep the fraction, compute in 'f64'";
    if (same(&to, context.types.string_view) &&
        (from.is(TypeKind::integer) || from.is(TypeKind::real)))
        return "; a format turns a number into text, as in 'print(\"%\", x)'";
    if (to.is(TypeKind::pointer) && same(to.element, &from)) return "; take its address with '&'";
    if (from.is(TypeKind::pointer) && same(from.element, &to))
        return "; read what it points at with '@'";
    if (to.is(TypeKind::boolean) && from.is(TypeKind::integer))
        return "; compare it, as in 'x != 0'";
    if (to.is(TypeKind::string) && same(&from, context.types.string_view))
        return "; copy it with 'str_make'";
    if (to.is_pointer() && from.is_list() && same(from.element, to.element))
        return "; its first element's address is '.ptr'";
    if (to.is(TypeKind::real) &&
        (is_literal(&value) ||
         (from.is(TypeKind::real) && value.as<Constant>() && !value.is_place))) {
        return to.size == 4 ? "; an f32 is written as in '1.5f'"
                            : "; an f64 is written as in '1.5'";
    }
    if (const auto* record = from.as<RecordType>();
        record && record->form == syntax::RecordForm::results)
        return "; take the results apart, as in 'x, _ := f();'";
    // Casting would only put off the failure.
    if (from.is_pointer() && to.is_pointer()) {
        if (to.element->is(TypeKind::string) && same(from.element, context.types.string_view))
            return "; only a 'string' can grow, so make one with 'str_make'";
        if (called_type(&from) || (from.element->is_aggregate() &&
                                   to.element->size > from.element->size && !base_of(*to.element)))
            return "";
    }
    return is_castable(from, to)
               ? fmt::format("; convert it with 'cast({})'", describe(to, context.program.names))
               : "";
}

}  // namespace bc::frontend
