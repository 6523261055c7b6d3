#include "frontend/check/operators.h"

#include "frontend/check/access.h"
#include "frontend/check/build.h"
#include "frontend/check/compile_time.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/folding.h"
#include "frontend/check/overloaded_operators.h"
#include "frontend/syntax/parse.h"

namespace bc::frontend {
namespace {

using syntax::BinaryOp;
using syntax::UnaryOp;

// Arithmetic on literals is still a literal.
Expr* as_literal(Expr* result, bool is_mask) {
    if (auto* constant = result->as<Constant>();
        constant && constant->type->is(TypeKind::integer)) {
        constant->is_literal = true;
        constant->is_mask = is_mask;
    }
    return result;
}

bool has_unary_operator(UnaryOp op, const Type& type) {
    return type.is(TypeKind::integer) ||
           type.is(op == UnaryOp::complement ? TypeKind::enumeration : TypeKind::real);
}

Expr* apply_unary(Context& context, UnaryOp op, Operand operand, Offset at) {
    operand = as_base_value(context, operand);
    if (operand.type()->is(TypeKind::record)) {
        Argument argument = {operand};
        if (Expr* result = call_operator(context, syntax::operator_name(op), {&argument, 1}, at))
            return result;
    }
    if (op == UnaryOp::not_)
        return make_unary(context, op, convert(context, operand, context.types.boolean));
    Expr* value = settle(context, as_implicit_number(context, operand));
    if (!has_unary_operator(op, *value->type))
        context.fail(at, ErrorCode::type_mismatch, "there is no prefix '{}' for {}",
                     syntax::spelling_of(op), value->type);
    Expr* result = op == UnaryOp::plus ? make_conversion(context, value, value->type)
                                       : make_unary(context, op, value);
    return is_literal(value) ? as_literal(result, op == UnaryOp::complement) : result;
}

bool has_binary_operator(BinaryOp op, const Type& type) {
    switch (type.kind) {
        case TypeKind::integer:
        case TypeKind::pointer:
        case TypeKind::many_pointer: return true;
        case TypeKind::real: return op <= BinaryOp::divide || is_comparison(op);
        case TypeKind::boolean: return is_comparison(op);
        case TypeKind::null: return is_equality(op);
        case TypeKind::enumeration:
            return is_equality(op) || (type.as<EnumType>()->is_flags &&
                                       (op == BinaryOp::bit_and || op == BinaryOp::bit_or));
        default: return false;
    }
}

std::string_view advice_for_operation(const Context& context, BinaryOp op, const Type& type) {
    const bool is_text = same(&type, context.types.string_view) || type.is(TypeKind::string);
    if (is_text)
        return is_equality(op)       ? "; compare text with 'str_match(a, b)'"
               : op == BinaryOp::add ? "; join text with 'str_concat'"
                                     : "";
    if (type.is(TypeKind::boolean))
        return op == BinaryOp::bit_and  ? "; write '&&'"
               : op == BinaryOp::bit_or ? "; write '||'"
                                        : "";
    if (type.is(TypeKind::enumeration)) return "; cast the variant to an integer first";
    return type.is(TypeKind::real) && op == BinaryOp::remainder ? "; use 'fmod' of std/math" : "";
}

// For these, the advice to convert the integer on the right would lead astray.
void reject_misuse_with_integer(const Context& context, BinaryOp op, Operand left, Offset at) {
    const Type& type = *left.type();
    if (type.is_pointer()) {
        context.fail(at, ErrorCode::type_mismatch,
                     "there is no '{}' for a pointer and an integer; see 'ptr_shift_bytes', or "
                     "index a '[*]T'",
                     syntax::spelling_of(op));
    }
    if (is_comparison(op) && type.is(TypeKind::boolean) && left.expr->as<Binary>())
        context.fail(at, ErrorCode::type_mismatch, "comparisons do not chain; join them with '&&'");
    if (type.is(TypeKind::enumeration) && !type.as<EnumType>()->is_flags)
        require_operation(context, op, left, at);
}

bool left_adapts(const Context& context, Operand left, Operand right) {
    const Type& from = *left.type();
    const Type& to = *right.type();
    if (is_literal(left.expr))
        return !is_literal(right.expr) || from.size < to.size ||
               (from.size == to.size && !to.is_signed);
    if (to.is(TypeKind::boolean)) return from.is_pointer();
    if (from.is(TypeKind::null)) return to.is_pointer();
    if (const auto* flags = from.as<EnumType>())
        return flags->is_flags && !is_literal(right.expr) && same(from.element, &to);
    return from.is(TypeKind::untyped) || widens(from, to) ||
           points_to_derived(context, from, to, left.at);
}

// Variants are compared as such, and an operator that takes the enum itself comes first.
bool uses_base_values(BinaryOp op, Operand left, Operand right) {
    const bool are_variants =
        left.type()->is(TypeKind::enumeration) && right.type()->is(TypeKind::enumeration);
    return !(are_variants && is_equality(op)) && !left.type()->is(TypeKind::record) &&
           !right.type()->is(TypeKind::record) && !left.expr->as<Pending>() &&
           !right.expr->as<Pending>();
}

Expr* compare_types(const Context& context, BinaryOp op, Operand left, Operand right, Offset at) {
    if (!is_equality(op) || !as_type(left.expr) || !as_type(right.expr)) {
        context.fail(at, ErrorCode::type_mismatch,
                     "a type can only be compared with another, by '==' or '!=', at compile time");
    }
    return bool_constant(context,
                         same(as_type(left.expr), as_type(right.expr)) == (op == BinaryOp::equal));
}

Expr* check_identity(Context& context, bool wants_same, Operand left, Operand right, Offset at) {
    if (!left.type()->is(TypeKind::slice) && right.type()->is(TypeKind::slice))
        left.expr = convert(context, left, right.type());
    unify(context, left, right);
    const Type& type = *left.type();
    const BinaryOp op = wants_same ? BinaryOp::equal : BinaryOp::not_equal;
    if (type.is_pointer() || type.is(TypeKind::null) || type.is(TypeKind::enumeration))
        return make_binary(context, op, left.expr, right.expr);
    if (!type.is_list())
        context.fail(at, ErrorCode::type_mismatch,
                     "only pointers, slices and enums have an identity, not {}", &type);
    StmtList setup;
    Expr* second = keep_value(context, setup, right.expr, at);
    Expr* first = keep_value(context, setup, left.expr, at);
    const auto compare = [&](const Member& member) {
        return make_binary(context, op, make_field(context, first, member),
                           make_field(context, second, member));
    };
    return make_sequence(
        context, setup.first(),
        make_logical(context, wants_same, compare(type.members[0]), compare(type.members[1])));
}

}  // namespace

Expr* check_unary(Context& context, const syntax::Unary& node) {
    switch (node.op) {
        case UnaryOp::address: return check_address(context, node);
        case UnaryOp::dereference:
            return dereference(context, {check_value(context, node.operand).expr, node.offset});
        case UnaryOp::run: return check_run(context, node);
        case UnaryOp::spread:
            context.fail(node.offset, ErrorCode::type_mismatch,
                         "'...' spreads only the variable arguments of a call");
        case UnaryOp::auto_: {
            Expr* operand = check_operand(context, node.operand).expr;
            return operand->as<Pending>()
                       ? operand
                       : context.make<Pending>(operand->type, Pending::Form::auto_cast, operand);
        }
        default:
            return apply_unary(context, node.op, check_operand(context, node.operand), node.offset);
    }
}

void unify(Context& context, Operand& left, Operand& right) {
    const bool adapts = left.type() != right.type() && left_adapts(context, left, right);
    const Type* common = adapts ? right.type() : left.type();
    if (common->is(TypeKind::untyped)) settle(context, left);
    left.expr = convert(context, left, common);
    right.expr = convert(context, right, common);
}

void require_operation(const Context& context, BinaryOp op, Operand right, Offset at) {
    const Type& type = *right.type();
    if (!has_binary_operator(op, type)) {
        context.fail(at, ErrorCode::type_mismatch, "there is no '{}' for {}{}",
                     syntax::spelling_of(op), &type, advice_for_operation(context, op, type));
    }
    if (const Constant* count = is_shift(op) ? as_number(right.expr) : nullptr;
        count && count->bits() >= type.bit_count()) {
        context.warn(at, context.format("{} has {} bits, so this shifts by {}", &type,
                                        type.bit_count(), count->bits() % type.bit_count()));
    }
}

Expr* apply_binary(Context& context, BinaryOp op, Operand left, Operand right, Offset at) {
    if (op == BinaryOp::identical || op == BinaryOp::not_identical)
        return check_identity(context, op == BinaryOp::identical, left, right, at);
    if (left.type()->is(TypeKind::null) || right.type()->is(TypeKind::null)) {
        left.expr = without_captures(context, left.expr);
        right.expr = without_captures(context, right.expr);
    } else if ((left.type()->is(TypeKind::enumeration) ||
                right.type()->is(TypeKind::enumeration)) &&
               uses_base_values(op, left, right)) {
        left = as_base_value(context, left);
        right = as_base_value(context, right);
    }
    if (left.type()->is(TypeKind::record) || right.type()->is(TypeKind::record))
        return call_binary_operator(context, op, left, right, at);
    if (left.type()->is(TypeKind::type) || right.type()->is(TypeKind::type))
        return compare_types(context, op, left, right, at);
    const bool are_literals = is_literal(left.expr) && is_literal(right.expr);
    if (right.type()->is(TypeKind::integer) && !right.expr->as<Pending>())
        reject_misuse_with_integer(context, op, left, at);
    if ((op == BinaryOp::bit_and || op == BinaryOp::bit_or || op == BinaryOp::bit_xor) &&
        left.type()->is(TypeKind::integer) && right.type()->is(TypeKind::boolean)) {
        context.fail(right.at, ErrorCode::type_mismatch,
                     "expected {}, found 'bool'; '{}' binds less tightly than a comparison",
                     left.type(), syntax::spelling_of(op));
    }
    // Widening first would fill with the sign, which is just what `>>>` is meant not to do.
    if (op == BinaryOp::shift_right_zero && is_literal(right.expr) && !are_literals)
        right.expr = convert(context, right, left.type());
    unify(context, left, right);
    require_operation(context, op, right, at);
    const bool divides =
        (op == BinaryOp::divide || op == BinaryOp::remainder) && !left.type()->is(TypeKind::real);
    if (divides && left.expr->as<Constant>() && as_number(right.expr) &&
        as_number(right.expr)->bits() == 0) {
        context.fail(at, ErrorCode::division_by_zero, "division by zero");
    }
    Expr* result = make_binary(context, op, left.expr, right.expr);
    return are_literals ? as_literal(result, op >= BinaryOp::bit_and) : result;
}

Expr* check_binary(Context& context, const syntax::Binary& node) {
    if (node.op == BinaryOp::and_ || node.op == BinaryOp::or_) {
        Expr* left = check_condition(context, node.left);
        return make_logical(context, node.op == BinaryOp::and_, left,
                            check_condition(context, node.right));
    }
    const Operand left = check_operand(context, node.left);
    return apply_binary(context, node.op, left, check_operand(context, node.right), node.offset);
}

}  // namespace bc::frontend
