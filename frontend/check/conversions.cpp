#include "frontend/check/conversions.h"

#include <array>

#include "frontend/check/build.h"
#include "frontend/check/compounds.h"
#include "frontend/check/constants.h"
#include "frontend/check/functions.h"
#include "frontend/check/groups.h"
#include "frontend/check/overloaded_operators.h"
#include "frontend/check/records.h"
#include "frontend/check/suggestions.h"
#include "frontend/check/type_info.h"

namespace bc::frontend {
namespace {

bool holds_elements(const Type& type) {
    return type.is(TypeKind::array) || (type.is_list() && !type.is(TypeKind::slice));
}

// `&a`, written in that very place, converts as `a` does. Any other pointer does not.
bool converts_to_slice(const Expr& value, const Type& element) {
    const bool is_written_address = value.type->is(TypeKind::pointer) && value.is_written_address;
    const Type& from = is_written_address ? *value.type->element : *value.type;
    return holds_elements(from) && same(from.element, &element);
}

Conversion find_pointer_conversion(const Context& context, Operand operand, const Type& to) {
    const Type& from = *operand.type();
    if (from.is(TypeKind::null)) return Conversion::null_to_pointer;
    if (points_to_derived(context, from, to, operand.at)) return Conversion::pointer_to_base;
    const bool is_many = to.is(TypeKind::many_pointer)
                             ? from.is(TypeKind::pointer) || from.is(TypeKind::array)
                             : from.is(TypeKind::many_pointer);
    return is_many && same(from.element, to.element) ? Conversion::to_many_pointer
                                                     : Conversion::impossible;
}

Conversion find_built_in_conversion(const Context& context, Operand operand, const Type& to) {
    const Type& from = *operand.type();
    if (same(&from, &to)) return Conversion::identity;
    if (const auto* enumeration = from.as<EnumType>()) {
        if (enumeration->values && same(enumeration->values->type->element, &to))
            return Conversion::enum_to_value;
        return enumeration->is_flags && same(from.element, &to) ? Conversion::flags_to_base
                                                                : Conversion::impossible;
    }
    switch (to.kind) {
        case TypeKind::integer:
            return widens(from, to)           ? Conversion::widening
                   : is_literal(operand.expr) ? Conversion::literal
                                              : Conversion::impossible;
        case TypeKind::boolean:
            return from.is_pointer() || from.is(TypeKind::closure) ? Conversion::pointer_to_bool
                                                                   : Conversion::impossible;
        case TypeKind::slice:
            return converts_to_slice(*operand.expr, *to.element) ? Conversion::to_slice
                                                                 : Conversion::impossible;
        case TypeKind::pointer:
        case TypeKind::many_pointer: return find_pointer_conversion(context, operand, to);
        case TypeKind::closure:
            if (from.is(TypeKind::null)) return Conversion::null_to_pointer;
            return called_type(&from) && same(called_type(&from), to.element)
                       ? Conversion::to_closure
                       : Conversion::impossible;
        default: return Conversion::impossible;
    }
}

bool converts_to_any(const Type& from) {
    return from.is(TypeKind::type) || from.is(TypeKind::function) || from.is(TypeKind::group) ||
           (from.is_storable() && !from.is(TypeKind::null));
}

Expr* wrap_in_any(const Context& context, Operand operand, const Type* any) {
    Expr* value = operand.expr;
    if (value->type->is_storable()) {
        return make_pair(context, any, type_info_of(context, value->type, operand.at),
                         make_address(context, value, context.types.address));
    }
    if (value->type->is(TypeKind::type) && !as_type(value))
        context.fail(operand.at, ErrorCode::type_mismatch,
                     "this type is not known at compile time");
    Expr* described =
        type_info_of(context, as_type(value) ? as_type(value) : value->type, operand.at);
    return make_pair(context, any, type_info_of(context, value->type, operand.at), described);
}

// blc extends by the sign of the destination, which is to extend a value of that sign.
Expr* resize_integer(const Context& context, Operand operand, const Type* to) {
    const Type& from = *operand.type();
    Expr* value = operand.expr;
    if (context.program.options.blc_readings && !context.unit.is_library && to->size > from.size &&
        to->is_signed != from.is_signed) {
        const Constant* number = as_number(value);
        if (!number || !fits_unsigned(number->bits(), from.bit_count() - 1)) {
            context.warn(
                operand.at,
                context.format("blc extends this {} by the sign of {}, and bc by its own; to mean "
                               "the same in both, cast it to {} first",
                               &from, to, context.types.integer(to->size, from.is_signed)));
        }
        value = make_conversion(context, value, context.types.integer(from.size, to->is_signed));
    }
    return make_conversion(context, value, to);
}

Expr* convert_literal(const Context& context, Operand operand, const Type* to) {
    const Constant& written = *operand.expr->as<Constant>();
    Expr* result = resize_integer(context, operand, to);
    const auto is_negative = [](const Constant& number) {
        return number.type->is_signed && static_cast<int64_t>(number.bits()) < 0;
    };
    const Constant& kept = *result->as<Constant>();
    if (!written.is_mask &&
        (kept.bits() != written.bits() || is_negative(kept) != is_negative(written))) {
        const auto text = [&](const Constant& number) {
            return is_negative(number) ? std::to_string(static_cast<int64_t>(number.bits()))
                                       : std::to_string(number.bits());
        };
        context.warn(operand.at, context.format("{} does not fit {}, and becomes {}", text(written),
                                                to, text(kept)));
    }
    return result;
}

// The same bytes under another spelling of their type, whose names count from here on.
Expr* respell(const Context& context, Expr* value, const Type* to) {
    if (auto* temporary = value->as<Temporary>()) {
        auto* copy = context.make<Temporary>(*temporary);
        copy->type = to;
        return copy;
    }
    if (to->is_aggregate() && !value->as<Constant>()) return value;
    return value->as<Constant>() ? context.make<Constant>(to, value->as<Constant>()->value)
                                 : make_conversion(context, value, to);
}

Expr* convert_pending(Context& context, const Pending& waiting, Offset at, const Type* to) {
    switch (waiting.form) {
        case Pending::Form::compound:
            return build_compound(context, context.tree.get<syntax::Compound>(waiting.node), to);
        case Pending::Form::overload:
            return pick_overload(context, *as_group(waiting.operand), to, at);
        case Pending::Form::auto_cast: break;
    }
    return cast(context, {waiting.operand, at}, to);
}

// An address is not known at compile time, but a number for each type is promised there.
Expr* cast_pointer_to_integer(const Context& context, Expr* pointer, const Type* to) {
    const Data* data =
        pointer->as<Constant>() ? as_data(pointer->as<Constant>()->value.base) : nullptr;
    const bool is_compile_time =
        !context.function || context.function->function.has(syntax::Attribute::comptime);
    if (data && data->describes && is_compile_time)
        return integer_constant(context, to, serial_of(context, *data->describes));
    return make_conversion(context, pointer, to);
}

}  // namespace

bool is_any(const Type& type) {
    const auto* record = type.as<RecordType>();
    return record && type.name == "Any" && record->scope->unit->is_library;
}

bool widens(const Type& from, const Type& to) {
    return from.is(TypeKind::integer) && to.is(TypeKind::integer) &&
           from.is_signed == to.is_signed && from.size <= to.size;
}

bool points_to_derived(const Context& context, const Type& from, const Type& to, Offset at) {
    if (!from.is(TypeKind::pointer) || !to.is(TypeKind::pointer) || same(&from, &to)) return false;
    for (const Type* base = base_of(*complete(context, from.element, at)); base;
         base = base_of(*base)) {
        if (same(base, to.element)) return true;
    }
    return false;
}

Expr* without_captures(const Context& context, Expr* value) {
    return value->type->is(TypeKind::closure) ? make_field(context, value, 0, context.types.address)
                                              : value;
}

Operand as_base_value(Context& context, Operand operand) {
    const auto* enumeration = operand.type()->as<EnumType>();
    if (!enumeration || !enumeration->values || operand.expr->as<Pending>()) return operand;
    return {convert(context, operand, enumeration->values->type->element), operand.at};
}

Expr* slice_of(const Context& context, Expr* value) {
    if (value->type->is(TypeKind::pointer)) value = make_dereference(context, value);
    const Type& from = *value->type;
    const Type* slice = context.types.slice_of(from.element);
    if (from.is_list()) return make_field(context, value, 0, slice);
    return make_pair(context, slice, integer_constant(context, context.types.s64, from.length),
                     make_address(context, value, context.types.pointer_to(from.element)));
}

Conversion find_conversion(Context& context, Operand operand, const Type* to,
                           AllowsAny allows_any) {
    if (const auto* waiting = operand.expr->as<Pending>()) {
        if (is_any(*to))
            return waiting->form == Pending::Form::compound && allows_any == AllowsAny::no
                       ? Conversion::pending
                       : Conversion::impossible;
        const bool is_auto = waiting->form == Pending::Form::auto_cast;
        const Conversion plain =
            is_auto ? find_conversion(context, {waiting->operand, operand.at}, to, allows_any)
                    : Conversion::impossible;
        return plain == Conversion::impossible ? Conversion::pending : plain;
    }
    if (const Conversion built_in = find_built_in_conversion(context, operand, *to);
        built_in != Conversion::impossible)
        return built_in;
    if (is_any(*to))
        return allows_any == AllowsAny::yes && converts_to_any(*operand.type())
                   ? Conversion::to_any
                   : Conversion::impossible;
    return find_cast_operator(context, operand, to, CastKind::implicit) ? Conversion::user_defined
                                                                        : Conversion::impossible;
}

Expr* convert_to_other_type(Context& context, Operand operand, const Type* to,
                            AllowsAny allows_any) {
    Expr* value = operand.expr;
    if (const auto* waiting = value->as<Pending>()) {
        if (is_any(*to) &&
            (waiting->form != Pending::Form::compound || allows_any == AllowsAny::yes))
            context.fail(operand.at, ErrorCode::type_mismatch,
                         "this has no type of its own for 'Any' to describe");
        return convert_pending(context, *waiting, operand.at, to);
    }
    if (const Group* group = as_group(value); group && to->is(TypeKind::closure))
        return pick_overload(context, *group, to, operand.at);
    switch (find_conversion(context, operand, to, allows_any)) {
        case Conversion::identity: return respell(context, value, to);
        case Conversion::literal: return convert_literal(context, operand, to);
        case Conversion::to_slice: return slice_of(context, value);
        case Conversion::to_any: return wrap_in_any(context, operand, to);
        case Conversion::user_defined:
            return call_cast_operator(context, operand, to, CastKind::implicit);
        case Conversion::enum_to_value:
            return make_element(context, value->type->as<EnumType>()->values,
                                make_conversion(context, value, context.types.s64));
        case Conversion::to_closure: {
            Expr* code =
                value->type->is(TypeKind::pointer) ? value : address_of_function(context, operand);
            return make_aggregate(context, to, std::array{Part{0, code}});
        }
        case Conversion::pointer_to_bool:
            return make_conversion(context, without_captures(context, value), to);
        case Conversion::null_to_pointer:
            return to->is(TypeKind::closure) ? zero_constant(context, to)
                                             : make_conversion(context, value, to);
        case Conversion::to_many_pointer:
            if (value->type->is(TypeKind::array)) return make_address(context, value, to);
            [[fallthrough]];
        case Conversion::widening:
        case Conversion::pointer_to_base:
        case Conversion::flags_to_base: return make_conversion(context, value, to);
        case Conversion::pending:
        case Conversion::impossible: break;
    }
    context.fail(operand.at, ErrorCode::type_mismatch, "expected {}, found {}{}", to, value->type,
                 advice_for_conversion(context, *value, *to));
}

Expr* settle_pending(const Context& context, Operand operand) {
    const auto& waiting = *operand.expr->as<Pending>();
    if (waiting.form == Pending::Form::auto_cast) return waiting.operand;
    context.fail(operand.at, ErrorCode::type_mismatch,
                 waiting.form == Pending::Form::compound
                     ? "nothing here says what type this compound has; write 'Type.{{ ... }}'"
                     : "nothing here says which overload is meant; declare the pointer's type");
}

bool is_castable(const Type& from, const Type& to) {
    const auto is_whole = [](const Type& type) {
        return type.is(TypeKind::integer) || type.is(TypeKind::enumeration);
    };
    if (same(&from, &to)) return true;
    if (is_whole(from)) return is_whole(to) || to.is(TypeKind::real) || to.is_pointer();
    if (from.is(TypeKind::real)) return to.is(TypeKind::integer) || to.is(TypeKind::real);
    if (from.is_pointer())
        return to.is(TypeKind::integer) || to.is_pointer() || to.is(TypeKind::boolean);
    return from.is(TypeKind::variadic) && to.is(TypeKind::slice) && same(from.element, to.element);
}

Expr* cast(Context& context, Operand operand, const Type* to) {
    if (const auto* waiting = operand.expr->as<Pending>())
        return convert_pending(context, *waiting, operand.at, to);
    const Type& from = *operand.type();
    if (find_built_in_conversion(context, operand, *to) == Conversion::enum_to_value)
        return convert(context, operand, to);
    if (!is_castable(from, *to)) {
        if (find_cast_operator(context, operand, to, CastKind::explicit_))
            return call_cast_operator(context, operand, to, CastKind::explicit_);
        context.fail(operand.at, ErrorCode::type_mismatch, "{} cannot be cast to {}{}", &from, to,
                     from.is(TypeKind::boolean) ? "; write 'if x then 1 else 0'" : "");
    }
    if (!from.is_scalar())
        return from.is(TypeKind::variadic) && !same(&from, to) ? slice_of(context, operand.expr)
                                                               : respell(context, operand.expr, to);
    if (from.is_pointer() && to->is(TypeKind::integer))
        return cast_pointer_to_integer(context, operand.expr, to);
    const bool is_resized = from.kind <= TypeKind::enumeration && to->kind <= TypeKind::enumeration;
    return is_resized ? resize_integer(context, operand, to)
                      : make_conversion(context, operand.expr, to);
}

}  // namespace bc::frontend
