#include "frontend/lower/debug_types.h"

#include "frontend/program/type_names.h"
#include "support/bits.h"
#include "support/prefetch.h"

namespace bc::frontend {
namespace {

using Kind = TypeDescription::Kind;

void add_variants(const EnumType& type, const Interner& names, TypeDescription& description) {
    description.is_signed = type.element->is_signed;
    for (const Variant& variant : type.variants) {
        const uint64_t bits =
            description.is_signed
                ? static_cast<uint64_t>(sign_extend(variant.bits, type.bit_count()))
                : variant.bits;
        description.fields.push_back({names.text(variant.name), nullptr, bits});
    }
}

void add_members(const Type& type, const Interner& names, TypeDescription& description) {
    description.fields.reserve(type.members.size());
    for (const Member& member : type.members) prefetch(member.type);
    for (const Member& member : type.members) {
        const std::string_view name = member.name ? names.text(member.name) : "_";
        if (const DebugType its = debug_type(*member.type))
            description.fields.push_back({name, its, member.offset});
    }
}

Kind kind_of(const Type& type) {
    switch (type.kind) {
        case TypeKind::boolean: return Kind::boolean;
        case TypeKind::integer:
            return type.is_signed ? Kind::signed_integer : Kind::unsigned_integer;
        case TypeKind::enumeration: return Kind::enumeration;
        case TypeKind::real: return Kind::real;
        case TypeKind::pointer:
        case TypeKind::many_pointer:
        case TypeKind::null: return Kind::pointer;
        case TypeKind::array: return debug_type(*type.element) ? Kind::array : Kind::structure;
        case TypeKind::function: return Kind::function;
        case TypeKind::record:
            return type.as<RecordType>()->is_union() ? Kind::union_ : Kind::structure;
        default: return Kind::structure;
    }
}

}  // namespace

TypeDescription describe_for_debugger(DebugType handle, const Interner& names) {
    const Type& type = *static_cast<const Type*>(handle);
    TypeDescription description{.kind = kind_of(type), .size = type.size, .length = type.length};
    if (type.element) description.element = debug_type(*type.element);
    if (const auto* function = type.as<FunctionType>()) {
        description.element = debug_type(*function->result);
        for (const Parameter& parameter : function->parameters) {
            if (const DebugType its = debug_type(*parameter.type))
                description.fields.push_back({{}, its});
        }
    } else if (description.kind != Kind::pointer && description.kind != Kind::array) {
        description.name = describe(type, names);
        if (const auto* enumeration = type.as<EnumType>())
            add_variants(*enumeration, names, description);
        add_members(type, names, description);
    }
    return description;
}

}  // namespace bc::frontend
