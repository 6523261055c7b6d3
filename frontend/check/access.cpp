#include "frontend/check/access.h"

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/functions.h"
#include "frontend/check/indexing.h"
#include "frontend/check/names.h"
#include "frontend/check/overloaded_operators.h"
#include "frontend/check/records.h"
#include "frontend/check/suggestions.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

const Type* array_member_type(const Context& context, const Type& array, Name name) {
    return name == known("len")   ? context.types.s64
           : name == known("ptr") ? context.types.pointer_to(array.element)
                                  : nullptr;
}

[[noreturn]] void fail_no_member(const Context& context, const Type* type, Name name, Offset at) {
    context.require_exclusive();
    if (type->is(TypeKind::array) || type->is_list() || type->is(TypeKind::record)) {
        context.fail(
            at, type->is(TypeKind::array) ? ErrorCode::no_such_part : ErrorCode::unknown_name,
            "{} has no member {}{}", type, name, advice_for_unknown_member(context, *type, name));
    }
    if (type->is(TypeKind::enumeration))
        context.fail(at, ErrorCode::type_mismatch,
                     "a variant is reached through its type, {}, not through a value", type);
    context.fail(at, ErrorCode::type_mismatch, "{} has no members", type);
}

// A variant, the type of a member, or a declaration inside a struct. Null if there is none.
Expr* find_in_type(Context& context, const Type* type, Name name, Offset at) {
    if (const auto* enumeration = type->as<EnumType>()) {
        const Decl* variant = enumeration->scope->names.find(name);
        return variant ? variant->value : nullptr;
    }
    const Member* member = find_member(*complete(context, type, at), name);
    const Type* member_type = member                      ? member->type
                              : type->is(TypeKind::array) ? array_member_type(context, *type, name)
                                                          : nullptr;
    if (member_type) return type_constant(context, member_type);
    Decl* inner = find_inner_declaration(*type, name);
    return inner ? use_declaration(context, *inner, at) : nullptr;
}

Expr* member_of_type(Context& context, const Type* type, Name name, Offset at) {
    if (Expr* found = find_in_type(context, type, name, at)) return found;
    // Through a pointer type, as through a pointer.
    if (Expr* found =
            type->is(TypeKind::pointer) ? find_in_type(context, type->element, name, at) : nullptr)
        return found;
    if (!type->is(TypeKind::enumeration)) fail_no_member(context, type, name, at);
    context.fail(at, ErrorCode::unknown_name, "{} has no variant {}{}", type, name,
                 advice_for_unknown_member(context, *type, name));
}

Expr* member_of_module(const Context& context, const Expr* module, Name name, Offset at) {
    if (Decl* decl = find_in_module(context, module, name))
        return use_declaration(context, *decl, at);
    const Scope* scope = meta_subject<const Scope>(module, TypeKind::module);
    context.fail(at, ErrorCode::unknown_name, "this module has no public {}{}", name,
                 scope ? advice_for_unknown_member(context, *scope, name) : "");
}

Expr* member_of_array(const Context& context, Expr* array, Name name, Offset at) {
    const Type* type = array_member_type(context, *array->type, name);
    if (!type) return nullptr;
    if (type->is_pointer()) return make_address(context, array, type);
    const bool must_run = array->has_effects && context.function && !context.is_unevaluated;
    return make_sequence(context, must_run ? context.make<Evaluate>(at, array) : nullptr,
                         integer_constant(context, type, array->type->length));
}

}  // namespace

const Type* object_type(const Context& context, Operand value) {
    return value.type()->is(TypeKind::pointer) ? complete(context, value.type()->element, value.at)
                                               : value.type();
}

Expr* find_field(Context& context, Operand base, Name name) {
    if (base.type()->is(TypeKind::array)) return member_of_array(context, base.expr, name, base.at);
    for (const Type* layer = object_type(context, base); layer; layer = base_of(*layer)) {
        const Member* member = name == blank_name ? nullptr : find_member(*layer, name);
        if (!member) continue;
        // Every base starts where its struct does.
        return make_field(context,
                          base.type()->is(TypeKind::pointer)
                              ? make_dereference(context, base.expr, base.at)
                              : base.expr,
                          *member);
    }
    return nullptr;
}

Expr* Indirection::follow(Context& context, Operand base) {
    Expr* pointer = steps_left_-- > 0 ? call_dereference_operator(context, base) : nullptr;
    const bool is_array = pointer && pointer->type->element->is(TypeKind::array);
    return is_array ? make_dereference(context, pointer) : pointer;
}

Expr* member_of(Context& context, Operand base, Name name, Offset at) {
    if (base.type()->is(TypeKind::module)) return member_of_module(context, base.expr, name, at);
    if (const Type* type = as_type(base.expr)) return member_of_type(context, type, name, at);
    for (Indirection indirection;;) {
        base = as_base_value(context, base);
        if (Expr* field = find_field(context, base, name)) return field;
        const Type* type = object_type(context, base);
        if (Decl* inner = find_inner_declaration(*type, name)) {
            Expr* value = use_declaration(context, *inner, at);
            if (!as_function(value)) return value;
            context.fail(at, ErrorCode::type_mismatch,
                         "{} is a function of {}; call it, or reach it through the type", name,
                         type);
        }
        Expr* target = indirection.follow(context, base);
        if (!target)
            fail_no_member(context, type->is(TypeKind::array) ? base.type() : type, name, at);
        base.expr = target;
    }
}

Expr* check_path(Context& context, NodeId node) {
    if (const auto* identifier = context.tree.get_if<syntax::Identifier>(node))
        return use_name(context, identifier->name, identifier->offset);
    const auto& member = context.tree.get<syntax::Member>(node);
    return member_of(context, check_value(context, member.base), member.name, member.offset);
}

bool is_defined(Context& context, NodeId path) {
    const Offset at = context.offset_of(path);
    if (const auto* identifier = context.tree.get_if<syntax::Identifier>(path)) {
        const Decl* decl = find_name(context, identifier->name, at);
        return decl && (decl->kind != DeclKind::local || decl->state == DeclState::resolved);
    }
    const auto* member = context.tree.get_if<syntax::Member>(path);
    if (!member)
        context.fail(at, ErrorCode::missing_name,
                     "'#defined' takes a name, such as 'x' or 'module.x'");
    if (!is_defined(context, member->base)) return false;
    const ScopedValue unevaluated(context.is_unevaluated, true);
    const Operand base = check_value(context, member->base);
    if (base.type()->is(TypeKind::module))
        return find_in_module(context, base.expr, member->name) != nullptr;
    if (const Type* type = as_type(base.expr))
        return find_in_type(context, type, member->name, at) != nullptr;
    return find_field(context, base, member->name) ||
           find_inner_declaration(*object_type(context, base), member->name);
}

Expr* check_address(Context& context, const syntax::Unary& node) {
    const auto* index = context.tree.get_if<syntax::Index>(node.operand);
    const Operand operand =
        index ? Operand{check_index(context, *index, IndexUse::address), index->offset}
              : check_value(context, node.operand);
    if (as_function(operand.expr)) return address_of_function(context, {operand.expr, node.offset});
    if (as_group(operand.expr))
        return context.make<Pending>(context.types.untyped, Pending::Form::overload, operand.expr);
    if (!operand.expr->is_place) {
        context.fail(
            node.offset, ErrorCode::no_address,
            as_type(operand.expr)
                ? "a type has no address; a pointer type is written '*T'"
                : "this value is stored nowhere, so it has no address; give it a name first");
    }
    Expr* address = make_address(context, operand.expr);
    address->is_written_address = true;
    return address;
}

Expr* dereference(Context& context, Operand pointer) {
    const Type* type = as_type(pointer.expr) ? as_type(pointer.expr) : pointer.type();
    if (!type->is_pointer()) {
        if (Expr* target = call_dereference_operator(context, pointer))
            return dereference(context, {target, pointer.at});
        context.fail(pointer.at, ErrorCode::type_mismatch, "'@' needs a pointer, not {}", type);
    }
    complete(context, type->element, pointer.at);
    if (as_type(pointer.expr)) return type_constant(context, type->element);
    if (as_number(pointer.expr) && as_number(pointer.expr)->bits() == 0 &&
        !context.is_unevaluated) {
        context.fail(pointer.at, ErrorCode::null_dereference, "this pointer is always null");
    }
    return make_dereference(context, pointer.expr, pointer.at);
}

}  // namespace bc::frontend
