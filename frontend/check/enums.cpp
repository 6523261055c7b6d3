#include "frontend/check/enums.h"

#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/suggestions.h"
#include "frontend/check/type_expressions.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

Constant* implicit_value(const Context& context, const syntax::Variant& variant, const Type* base,
                         bool is_flags, const Constant* previous) {
    const Offset at = variant.binding.offset;
    if (!base->is(TypeKind::integer))
        context.fail(at, ErrorCode::type_mismatch, "{} needs a value, since {} is not an integer",
                     variant.binding.name, base);
    if (!is_flags) return integer_constant(context, base, previous ? previous->bits() + 1 : 0);
    if (!previous || previous->bits() == 0) return integer_constant(context, base, 1);
    const uint64_t last = zero_extend(previous->bits(), base->bit_count());
    if (last >> (base->bit_count() - 1) != 0)
        context.fail(at, ErrorCode::overflow, "no bit of {} is left for {}", base,
                     variant.binding.name);
    return integer_constant(context, base, (last << 1) & ~last);
}

const Type* check_base(Context& context, const syntax::Enumeration& syntax) {
    const bool is_flags = syntax.attributes.has(Attribute::flags);
    if (!syntax.base) return is_flags ? context.types.u32 : context.types.s32;
    const Type* base = check_type(context, syntax.base);
    const Offset at = context.offset_of(syntax.base);
    require_storable(context, base, at, "a variant");
    if (is_flags && !base->is(TypeKind::integer))
        context.fail(at, ErrorCode::type_mismatch, "flags need an integer type, not {}", base);
    if (is_flags && base->is_signed) context.warn(at, "flags should have an unsigned type");
    return base;
}

// Within the braces, the earlier variants are constants of the base type.
std::span<Decl> check_variants(Context& context, const syntax::Enumeration& syntax, Scope& scope,
                               const Type* base) {
    const ScopedValue inside(context.scope, &scope);
    const std::span<const syntax::Variant> variants = context.tree[syntax.variants];
    const std::span<Decl> decls = context.worker.arena.array<Decl>(variants.size());
    Constant* value = nullptr;
    for (size_t index = 0; index < variants.size(); ++index) {
        const syntax::Variant& variant = variants[index];
        if (!variant.value) {
            value = implicit_value(context, variant, base, syntax.attributes.has(Attribute::flags),
                                   value);
        } else if (const Expr* given = check_as(context, variant.value, base);
                   given->as<Constant>() && (as_number(given) || !base->is(TypeKind::integer))) {
            value = context.make<Constant>(base, given->as<Constant>()->value);
        } else {
            context.fail(context.offset_of(variant.value), ErrorCode::invalid_expression,
                         "the value of a variant must be known at compile time");
        }
        Decl& decl = decls[index];
        decl.name = variant.binding.name;
        decl.offset = variant.binding.offset;
        decl.scope = &scope;
        decl.kind = DeclKind::global;
        decl.state = DeclState::resolved;
        decl.value = value;
        if (const Decl* earlier = scope.add(decl, context.worker.arena))
            context.fail(duplicate_error(decl, *earlier, context.program.names));
    }
    return decls;
}

}  // namespace

const EnumType* check_enum(Context& context, const syntax::Enumeration& syntax, Name name) {
    const Type* base = check_base(context, syntax);
    const bool holds_position = !base->is(TypeKind::integer);
    EnumType* type = context.make<EnumType>();
    type->kind = TypeKind::enumeration;
    type->element = holds_position ? context.types.s32 : base;
    type->is_signed = type->element->is_signed;
    type->size = type->alignment = type->element->alignment;
    type->name = context.text_of(name);
    type->is_flags = syntax.attributes.has(Attribute::flags);
    type->scope = context.make_scope(ScopeKind::member);

    const std::span<Decl> decls = check_variants(context, syntax, *type->scope, base);
    const std::span<Variant> variants = context.worker.arena.array<Variant>(decls.size());
    std::vector<Constant*> values;
    for (size_t index = 0; index < decls.size(); ++index) {
        values.push_back(decls[index].value->as<Constant>());
        variants[index] = {decls[index].name, holds_position ? index : values.back()->bits()};
        decls[index].value = integer_constant(context, type, variants[index].bits);
    }
    type->variants = variants;
    if (holds_position) type->values = array_constant(context, base, values);
    return type;
}

void define_nameless_variants(Context& context, std::span<Decl> decls) {
    const auto& syntax =
        context.tree.get<syntax::Enumeration>(context.tree[decls[0].syntax->values][0]);
    const std::span<const Decl> variants = check_variants(
        context, syntax, *context.make_scope(ScopeKind::member), check_base(context, syntax));
    for (Decl& decl : decls) {
        decl.value = variants[decl.position].value;
        decl.state = DeclState::resolved;
    }
}

Constant* variant_list(const Context& context, const EnumType& enumeration) {
    std::vector<Constant*> values;
    values.reserve(enumeration.variants.size());
    for (const Variant& variant : enumeration.variants)
        values.push_back(integer_constant(context, &enumeration, variant.bits));
    return array_constant(context, &enumeration, values);
}

Expr* index_enum(Context& context, const EnumType& enumeration, Operand key) {
    const bool by_name = key.type()->is_list();
    Expr* value =
        by_name ? convert(context, key, context.types.string_view) : convert_index(context, key);
    if (const auto text = as_text(context, value)) {
        const Name name = context.program.names.intern(*text);
        if (const Decl* decl = enumeration.scope->names.find(name)) return decl->value;
        context.fail(key.at, ErrorCode::unknown_name, "{} has no variant {}{}", &enumeration, name,
                     advice_for_unknown_member(context, enumeration, name));
    }
    if (const Constant* position = as_number(value)) {
        if (position->bits() < enumeration.variants.size())
            return integer_constant(context, &enumeration,
                                    enumeration.variants[position->bits()].bits);
        context.fail(key.at, ErrorCode::outside_array, "{} has {} variants, so none is at {}",
                     &enumeration, enumeration.variants.size(),
                     static_cast<int64_t>(position->bits()));
    }
    return call_library(context, by_name ? "__variant_named" : "__variant_at",
                        {type_constant(context, &enumeration), value}, key.at);
}

}  // namespace bc::frontend
