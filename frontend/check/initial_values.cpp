#include "frontend/check/initial_values.h"

#include "frontend/check/constants.h"
#include "frontend/check/virtuals.h"

namespace bc::frontend {
namespace {

void require_initial_value(const Context& context, const Type& type, Offset at) {
    if (!type.has_initializer) return;
    if (type.is(TypeKind::array)) return require_initial_value(context, *type.element, at);
    require_concrete(context, type, at);
    for (const Member& member : type.members) require_initial_value(context, type, member, at);
}

Constant* build_initial_value(const Context& context, const Type* type, Offset at) {
    ConstantWriter writer(context, at);
    if (type->is(TypeKind::array)) {
        const Constant& element = *initial_value(context, type->element, at);
        if (element.value.base) require_constant_in_limit(context, type->size, at);
        writer.write_repeated(0, element, type->length);
        return writer.finish(type);
    }
    for (const Member& member : type->members) {
        writer.write(member.offset, member.default_value
                                        ? *member.default_value
                                        : *initial_value(context, member.type, at));
    }
    const auto& record = *type->as<RecordType>();
    if (!record.virtual_table.empty())
        writer.write(record.table_offset, *make_virtual_table(context, record, at));
    return writer.finish(type);
}

void write_tables(const Context& context, ConstantWriter& writer, uint64_t offset, const Type& type,
                  Offset at) {
    if (!type.has_initializer) return;
    for (uint64_t index = 0; index < type.length; ++index)
        write_tables(context, writer, offset + index * type.element->size, *type.element, at);
    for (const Member& member : type.members)
        write_tables(context, writer, offset + member.offset, *member.type, at);
    if (!has_virtual_table(type)) return;
    writer.write(offset + type.as<RecordType>()->table_offset,
                 *table_pointer_of(context, initial_value(context, &type, at))->as<Constant>());
}

}  // namespace

Constant* cleared_value(const Context& context, const Type* type, Offset at) {
    ConstantWriter writer(context);
    write_tables(context, writer, 0, *type, at);
    return writer.finish(type);
}

Constant* initial_value(const Context& context, const Type* type, Offset at) {
    if (!type->has_initializer) return zero_constant(context, type);
    Constant*& known_value = type->canonical->memo.initial_value;
    if (!known_value) {
        context.require_exclusive();
        known_value = build_initial_value(context, type, at);
    }
    return context.make<Constant>(type, known_value->value);
}

// The library's containers keep spare values of any type, and so are not held to these rules.
Constant* initial_value_of_variable(const Context& context, const Type* type, Offset at) {
    if (const auto* enumeration = type->as<EnumType>()) {
        if (enumeration->values && !context.unit.is_library)
            context.fail(at, ErrorCode::missing_initializer,
                         "a variable of {} must be given a variant", type);
        return integer_constant(context, type, enumeration->variants[0].bits);
    }
    if (!context.unit.is_library) require_initial_value(context, *type, at);
    return initial_value(context, type, at);
}

void require_initial_value(const Context& context, const Type& owner, const Member& member,
                           Offset at) {
    if (member.default_value || context.unit.is_library) return;
    if (member.is_const)
        context.fail(at, ErrorCode::missing_initializer,
                     "{} of {} is '#const', so it must be given a value here", member.name, &owner);
    if (!member.is_base) return require_initial_value(context, *member.type, at);
    // A base may be abstract.
    for (const Member& inherited : member.type->members)
        require_initial_value(context, owner, inherited, at);
}

}  // namespace bc::frontend
