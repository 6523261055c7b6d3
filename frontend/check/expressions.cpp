#include "frontend/check/expressions.h"

#include <bit>

#include "frontend/check/access.h"
#include "frontend/check/assignments.h"
#include "frontend/check/build.h"
#include "frontend/check/builtins.h"
#include "frontend/check/call_expressions.h"
#include "frontend/check/catch.h"
#include "frontend/check/compounds.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/declarations.h"
#include "frontend/check/functions.h"
#include "frontend/check/groups.h"
#include "frontend/check/indexing.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/operators.h"
#include "frontend/check/records.h"
#include "frontend/check/test_cases.h"
#include "frontend/check/type_expressions.h"

namespace bc::frontend {
namespace {

using syntax::Kind;
using syntax::NumberType;

const Type* type_of_number(const TypeTable& types, const syntax::Number& number) {
    switch (number.type) {
        case NumberType::u8: return types.u8;
        case NumberType::s32: return types.s32;
        case NumberType::s64: return types.s64;
        case NumberType::u32: return types.u32;
        case NumberType::u64: return types.u64;
        case NumberType::f32: return types.f32;
        case NumberType::f64: return types.f64;
        case NumberType::plain: break;
    }
    return number.bits() <= INT32_MAX   ? types.s32
           : number.bits() <= INT64_MAX ? types.s64
                                        : types.u64;
}

Expr* check_number(const Context& context, const syntax::Number& number) {
    const Type* type = type_of_number(context.types, number);
    if (type->is(TypeKind::real))
        return real_constant(context, type, std::bit_cast<double>(number.bits()));
    // Most literals are small, and one node serves for all of a value.
    std::span<Constant*> shared = context.worker.small_literals;
    const bool is_small = number.type == NumberType::plain && number.bits() < shared.size();
    if (is_small && shared[number.bits()]) return shared[number.bits()];
    Constant* constant = integer_constant(context, type, number.bits());
    constant->is_literal = number.type == NumberType::plain;
    if (is_small) shared[number.bits()] = constant;
    if (constant->bits() != number.bits())
        context.warn(number.offset, context.format("{} does not fit {}", number.bits(), type));
    return constant;
}

Expr* check_conditional(Context& context, const syntax::Conditional& node) {
    Expr* condition = check_condition(context, node.condition);
    const uint64_t moved_before = context.function ? context.function->moved_on_this_path : 0;
    const Operand first = check_value(context, node.if_true);
    if (first.type()->is(TypeKind::null))
        context.fail(first.at, ErrorCode::type_mismatch,
                     "the first branch gives the type, so 'null' can only be the second");
    Expr* if_true = take(context, first);
    const uint64_t moved_if_true =
        context.function ? std::exchange(context.function->moved_on_this_path, moved_before) : 0;
    Expr* if_false = take(context, {check_as(context, node.if_false, first.type()),
                                    context.offset_of(node.if_false)});
    if (context.function) context.function->moved_on_this_path |= moved_if_true;

    Expr* result = make_conditional(context, condition, if_true, if_false);
    const bool has_values = result->type->is_storable() || result->type->is(TypeKind::none) ||
                            result->type->is(TypeKind::type);
    if (!has_values && !result->as<Constant>())
        context.fail(node.offset, ErrorCode::type_mismatch, "a {} cannot be chosen at run time",
                     result->type);
    return own_temporary(context, result, node.offset);
}

// A struct that is named here is needed whole.
Expr* check_name(Context& context, NodeId node) {
    Expr* value = check_path(context, node);
    if (const Type* type = as_type(value)) complete(context, type, context.offset_of(node));
    return value;
}

Expr* check_import(const Context& context, const syntax::Import& node) {
    const Module& module =
        import_module(context, context.tree.text(node.path), context.locate(node.offset));
    return meta_constant(context, context.types.module, &module.public_scope);
}

Expr* check_cast(Context& context, const syntax::Cast& node) {
    const Type* type = check_type(context, node.type);
    return cast(context, {check_operand(context, node.operand).expr, node.offset}, type);
}

Expr* check_expression(Context& context, NodeId node) {
    const syntax::Tree& tree = context.tree;
    const Offset at = context.offset_of(node);
    switch (tree[node].kind) {
        case Kind::identifier:
        case Kind::member: return check_name(context, node);
        case Kind::number: return check_number(context, tree.get<syntax::Number>(node));
        case Kind::string:
            return text_constant(context, tree.text(tree.get<syntax::String>(node).bytes));
        case Kind::boolean: return bool_constant(context, tree.get<syntax::Boolean>(node).value);
        case Kind::null: return zero_constant(context, context.types.null);
        case Kind::caught_error: return check_caught_error(context, at);
        case Kind::test_cases: return test_cases(context, at);
        case Kind::import: return check_import(context, tree.get<syntax::Import>(node));
        case Kind::unary: return check_unary(context, tree.get<syntax::Unary>(node));
        case Kind::cast: return check_cast(context, tree.get<syntax::Cast>(node));
        case Kind::binary: return check_binary(context, tree.get<syntax::Binary>(node));
        case Kind::assignment: return check_assignment(context, tree.get<syntax::Assignment>(node));
        case Kind::multiple_assignment:
            return check_multiple_assignment(context, tree.get<syntax::MultipleAssignment>(node));
        case Kind::conditional:
            return check_conditional(context, tree.get<syntax::Conditional>(node));
        case Kind::call: return check_call(context, tree.get<syntax::Call>(node));
        case Kind::builtin_call:
            return check_builtin_call(context, tree.get<syntax::BuiltinCall>(node));
        case Kind::catch_: return check_catch(context, tree.get<syntax::Catch>(node));
        case Kind::index:
            return check_index(context, tree.get<syntax::Index>(node), IndexUse::value);
        case Kind::compound: return check_compound(context, node);
        case Kind::defined:
            return bool_constant(context,
                                 is_defined(context, tree.get<syntax::Defined>(node).path));
        case Kind::function:
            return check_function_literal(context, tree.get<syntax::Function>(node), {});
        case Kind::group: return check_group(context, tree.get<syntax::Group>(node), nullptr);
        case Kind::derived_type:
        case Kind::polymorph:
        case Kind::function_type:
        case Kind::group_type:
        case Kind::record:
        case Kind::enumeration: return type_constant(context, check_type(context, node));
        default: context.fail(at, ErrorCode::invalid_expression, "this cannot stand here");
    }
}

}  // namespace

Operand check_operand(Context& context, NodeId node) {
    return {check_expression(context, node), context.offset_of(node)};
}

Operand check_value(Context& context, NodeId node) {
    const Operand operand = check_operand(context, node);
    return {settle(context, operand), operand.at};
}

Expr* check_as(Context& context, NodeId node, const Type* type) {
    return convert(context, check_operand(context, node), type);
}

Expr* check_condition(Context& context, NodeId node) {
    if (context.tree.is(node, Kind::assignment)) {
        context.fail(context.offset_of(node), ErrorCode::type_mismatch,
                     "an assignment is no condition; to compare, write '=='");
    }
    return check_as(context, node, context.types.boolean);
}

Constant* require_constant(Context& context, Operand operand, const Type* type,
                           std::string_view user) {
    Expr* value = type ? convert(context, operand, type, AllowsAny::yes) : settle(context, operand);
    if (const auto* temporary = value->as<Temporary>()) value = temporary->value;
    if (!value->as<Constant>() || value->type->is(TypeKind::none))
        context.fail(operand.at, ErrorCode::not_constant, "{} must be known at compile time", user);
    return context.make<Constant>(
        value->type->is(TypeKind::null) ? context.types.address : value->type,
        value->as<Constant>()->value);
}

Constant* check_constant(Context& context, NodeId node, const Type* type, std::string_view user) {
    return require_constant(context, check_operand(context, node), type, user);
}

bool check_constant_condition(Context& context, NodeId node, std::string_view directive) {
    const Constant* condition = as_number(check_condition(context, node));
    if (!condition)
        context.fail(context.offset_of(node), ErrorCode::not_constant,
                     "the condition of {} must be known at compile time", directive);
    return condition->bits() != 0;
}

}  // namespace bc::frontend
