#include "frontend/check/type_expressions.h"

#include "frontend/check/access.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/enums.h"
#include "frontend/check/expressions.h"
#include "frontend/check/names.h"
#include "frontend/check/records.h"
#include "frontend/check/signatures.h"

namespace bc::frontend {
namespace {

using syntax::Derivation;
using syntax::Kind;

// Offsets within one object, and to it from code, must fit 32 bits.
constexpr uint64_t largest_type = INT32_MAX;

const Type* expect_type(const Context& context, const Expr* value, Offset at) {
    const Type* type = as_type(value);
    if (!type && value->type->is(TypeKind::type))
        context.fail(at, ErrorCode::type_mismatch, "this type is not known at compile time");
    if (const Function* maker = as_function(value);
        maker && maker->has(syntax::Attribute::comptime))
        context.fail(at, ErrorCode::type_mismatch,
                     "expected a type, found the function '{0}'; call it, as in '{0}(...)'",
                     maker->name);
    if (!type)
        context.fail(at, ErrorCode::type_mismatch, "expected a type, found a value of type {}",
                     value->type);
    return type;
}

// A pointer does not need its struct to be complete, which is what lets a struct point at itself.
const Type* check_pointee(Context& context, const syntax::DerivedType& pointer) {
    const Offset at = context.offset_of(pointer.element);
    const bool is_name = context.tree.is(pointer.element, Kind::identifier) ||
                         context.tree.is(pointer.element, Kind::member);
    if (context.tree.is(pointer.element, Kind::call))
        return expect_type(context, check_operand(context, pointer.element).expr, at);
    if (!is_name) return check_type(context, pointer.element);
    const Expr* value = check_path(context, pointer.element);
    if (value->type->is(TypeKind::pointer) && !as_type(value)) {
        context.fail(pointer.offset, ErrorCode::type_mismatch,
                     "'*' makes a pointer type; what a pointer points at is read with '@'");
    }
    return expect_type(context, value, at);
}

const Type* check_element(Context& context, const syntax::DerivedType& node) {
    if (!node.element) return library_type(context, "Any", node.offset);
    const bool is_pointer =
        node.derivation == Derivation::pointer || node.derivation == Derivation::many_pointer;
    const Type* element =
        is_pointer ? check_pointee(context, node) : check_type(context, node.element);
    if (node.derivation == Derivation::pointer && element->is(TypeKind::function)) return element;
    if (!is_pointer || !element->is(TypeKind::record)) {
        require_storable(context, element, context.offset_of(node.element),
                         is_pointer ? "what a pointer points at" : "an element");
    }
    return element;
}

const Type* array_type(Context& context, const syntax::DerivedType& node, int64_t length) {
    if (length <= 0)
        context.fail(node.offset, ErrorCode::bad_array_length,
                     "an array needs at least one element, not {}", length);
    const Type* element = check_element(context, node);
    require_size_in_limit(context, length, element->size, node.offset);
    return context.types.array_of(element, length);
}

int64_t check_length(Context& context, const syntax::DerivedType& node) {
    if (!node.length)
        context.fail(node.offset, ErrorCode::bad_array_length,
                     "'[_]' takes its length from a compound, as in '[_]s32.{{ 1, 2 }}'");
    const Operand operand = check_operand(context, node.length);
    const auto* pending = operand.expr->as<Pending>();
    const bool is_known = operand.expr->as<Constant>() ||
                          (pending && pending->operand && pending->operand->as<Constant>());
    const Constant* length =
        is_known ? as_number(convert(context, operand, context.types.s64)) : nullptr;
    if (!length)
        context.fail(operand.at, ErrorCode::length_not_constant,
                     "the length of an array must be known at compile time");
    return static_cast<int64_t>(length->bits());
}

const Type* check_derived(Context& context, const syntax::DerivedType& node) {
    TypeTable& types = context.types;
    switch (node.derivation) {
        case Derivation::pointer: return types.pointer_to(check_element(context, node));
        case Derivation::slice: return types.slice_of(check_element(context, node));
        case Derivation::many_pointer:
            return types.derived(TypeKind::many_pointer, check_element(context, node));
        case Derivation::dynamic_array:
            return types.derived(TypeKind::dynamic_array, check_element(context, node));
        case Derivation::variadic:
            return types.derived(TypeKind::variadic, check_element(context, node));
        case Derivation::array: break;
    }
    return array_type(context, node, check_length(context, node));
}

const Type* named_array(const Context& context, const Type& array, Name name) {
    Type* named =
        context.make<Type>(array.kind, false, array.has_initializer, array.alignment, array.size,
                           array.element, array.length, context.text_of(name));
    named->canonical = array.canonical;
    named->memo.spelling_hash = array.memo.spelling_hash;
    return named;
}

// Enough for the last of its values. A key that is no number is reported when the value is built.
uint64_t length_of(Context& context, const syntax::Compound& compound) {
    uint64_t length = 0;
    uint64_t next = 0;
    for (const NodeId value : context.tree[compound.values]) {
        const auto* keyed = context.tree.get_if<syntax::KeyedValue>(value);
        if (keyed && !keyed->key) continue;
        const Constant* key = keyed ? as_number(check_value(context, keyed->key).expr) : nullptr;
        if (key && key->bits() <= INT32_MAX) next = key->bits();
        length = std::max(length, ++next);
    }
    return length;
}

}  // namespace

const Type* check_named_type(Context& context, NodeId node, Name name) {
    const syntax::Tree& tree = context.tree;
    const Offset at = context.offset_of(node);
    switch (tree[node].kind) {
        case Kind::record:
            return complete(context, declare_record(context, tree.get<syntax::Record>(node), name),
                            at);
        case Kind::enumeration:
            return check_enum(context, tree.get<syntax::Enumeration>(node), name);
        case Kind::function_type:
            return check_function_type(context, tree.get<syntax::FunctionType>(node));
        case Kind::group_type: return check_group_type(context, tree.get<syntax::GroupType>(node));
        case Kind::polymorph:
            return expect_type(context,
                               use_name(context, tree.get<syntax::Polymorph>(node).name, at), at);
        case Kind::derived_type: {
            const Type* type = check_derived(context, tree.get<syntax::DerivedType>(node));
            return name && type->is(TypeKind::array) ? named_array(context, *type, name) : type;
        }
        default:
            return complete(context, expect_type(context, check_operand(context, node).expr, at),
                            at);
    }
}

const Type* check_type(Context& context, NodeId node) {
    return check_named_type(context, node, {});
}

const Type* check_compound_type(Context& context, const syntax::Compound& compound) {
    const auto* array = context.tree.get_if<syntax::DerivedType>(compound.type);
    const bool is_inferred = array && array->derivation == Derivation::array && !array->length;
    return is_inferred ? array_type(context, *array, length_of(context, compound))
                       : check_type(context, compound.type);
}

void require_storable(const Context& context, const Type* type, Offset at,
                      std::string_view holder) {
    if (type->is(TypeKind::function))
        context.fail(at, ErrorCode::type_mismatch,
                     "{} cannot be a function; use a pointer, '*fn (...)'", holder);
    if (type->is(TypeKind::none))
        context.fail(at, ErrorCode::type_mismatch, "{} needs a type that has values", holder);
    if (!type->is_storable())
        context.fail(at, ErrorCode::type_mismatch,
                     "{} cannot be a {}, which exists only at compile time", holder, type);
    if (const auto* record = type->as<RecordType>(); record && record->is_namespace) {
        context.fail(at, ErrorCode::no_instances,
                     "{} has only declarations, so there are no values of it", type);
    }
}

void require_size_in_limit(const Context& context, uint64_t count, uint64_t element_size,
                           Offset at) {
    if (element_size == 0 || count <= largest_type / element_size) return;
    context.fail(at, ErrorCode::limit_exceeded,
                 "this type would take 2 GiB or more; allocate such memory at run time");
}

}  // namespace bc::frontend
