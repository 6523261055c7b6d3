#include "frontend/check/indexing.h"

#include <array>
#include <optional>

#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/enums.h"
#include "frontend/check/expressions.h"
#include "frontend/check/overloaded_operators.h"
#include "frontend/check/records.h"
#include "frontend/program/references.h"

namespace bc::frontend {
namespace {

std::optional<uint64_t> fixed_length(const Expr& base) {
    if (base.type->is(TypeKind::array)) return base.type->length;
    const auto slice = base.as<Constant>() ? slice_parts(*base.as<Constant>()) : std::nullopt;
    return slice ? std::optional(slice->length) : std::nullopt;
}

void check_fixed_index(const Context& context, const Expr& base, Operand index, IndexUse use) {
    const Constant* position = as_number(index.expr);
    const auto length = fixed_length(base);
    if (!position || !length || position->bits() < *length ||
        (use == IndexUse::address && position->bits() == *length))
        return;
    context.fail(
        index.at,
        base.type->is(TypeKind::array) ? ErrorCode::outside_array : ErrorCode::outside_slice,
        "index {} is outside the length {}", static_cast<int64_t>(position->bits()), *length);
}

// Gives null for a bound that is left out.
Expr* check_bound(Context& context, const Expr& base, NodeId node, bool is_inclusive) {
    if (!node) return nullptr;
    const Operand bound = {convert_index(context, check_operand(context, node)),
                           context.offset_of(node)};
    Expr* end = is_inclusive ? make_binary(context, syntax::BinaryOp::add, bound.expr,
                                           integer_constant(context, context.types.s64, 1))
                             : bound.expr;
    check_fixed_index(context, base, {end, bound.at}, IndexUse::address);
    return end;
}

Expr* check_slicing(Context& context, Operand base, const syntax::Range& range) {
    Expr* low = check_bound(context, *base.expr, range.low, false);
    Expr* high = check_bound(context, *base.expr, range.high, range.is_inclusive);
    if (!low) low = integer_constant(context, context.types.s64, 0);
    if (base.type()->is(TypeKind::many_pointer) && !high)
        context.fail(range.offset, ErrorCode::type_mismatch,
                     "a pointer has no length, so its range needs an end");
    if (!high && fixed_length(*base.expr))
        high = integer_constant(context, context.types.s64, *fixed_length(*base.expr));

    if (high && as_number(low) && as_number(high)) {
        const auto count = static_cast<int64_t>(as_number(high)->bits() - as_number(low)->bits());
        if (count < 0)
            context.fail(range.offset, ErrorCode::outside_array,
                         "this range ends before it starts");
        if (const auto slice = base.expr->as<Constant>() ? slice_parts(*base.expr->as<Constant>())
                                                         : std::nullopt) {
            const Address first = {
                slice->pointer.base,
                slice->pointer.offset + as_number(low)->bits() * base.type()->element->size};
            return slice_constant(context, context.types.slice_of(base.type()->element), count,
                                  first);
        }
    }
    // As in indexing, the base comes first. The library's functions take it last, and so read it
    // first.
    Expr* items =
        base.type()->is_pointer()
            ? make_pair(context, context.types.slice_of(base.type()->element),
                        integer_constant(context, context.types.s64, INT64_MAX), base.expr)
            : slice_of(context, base.expr);
    return high ? call_library(context, "__slice", {high, low, items}, range.offset)
                : call_library(context, "__slice_from", {low, items}, range.offset);
}

}  // namespace

Expr* check_index(Context& context, const syntax::Index& node, IndexUse use) {
    return index_into(context, check_value(context, node.base), node, use);
}

Expr* index_into(Context& context, Operand base, const syntax::Index& node, IndexUse use) {
    const auto* range = context.tree.get_if<syntax::Range>(node.index);
    base = as_base_value(context, base);
    if (is_indexable(*base.type())) {
        complete(context, base.type()->element, node.offset);
        if (range) return check_slicing(context, base, *range);
        const Operand index = {convert_index(context, check_operand(context, node.index)),
                               context.offset_of(node.index)};
        check_fixed_index(context, *base.expr, index, use);
        return make_element(context, base.expr, index.expr, node.offset);
    }
    if (const Type* type = as_type(base.expr); type && type->is(TypeKind::enumeration) && !range) {
        return index_enum(context, *type->as<EnumType>(), check_operand(context, node.index));
    }
    if (!range && has_operators(*base.type())) {
        std::array<Argument, 2> arguments = {{{base}, {check_operand(context, node.index)}}};
        if (Expr* result = call_operator(context, known("operator []"), arguments, node.offset))
            return result;
        if (find_inner_declaration(*base.type(), known("operator []")))
            context.fail(node.offset, ErrorCode::type_mismatch,
                         "{} has no 'operator []' for the key {}", base.type(),
                         arguments[1].value.type());
    }
    context.fail(node.offset, ErrorCode::type_mismatch, "{} cannot be {}{}", base.type(),
                 range ? "sliced" : "indexed",
                 base.type()->is(TypeKind::pointer)
                     ? "; write '(@p)[i]' for what it points at, or use a '[*]T'"
                     : "");
}

}  // namespace bc::frontend
