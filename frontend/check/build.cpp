#include "frontend/check/build.h"

#include <algorithm>
#include <array>
#include <optional>

#include "frontend/check/constants.h"
#include "frontend/check/folding.h"
#include "frontend/check/generators.h"
#include "frontend/program/references.h"
#include "support/reversed.h"

namespace bc::frontend {
namespace {

template <typename Node, typename... Operands>
Node* with_effects_of(Node* node, const Operands*... operands) {
    node->has_effects = (operands->has_effects || ...);
    return node;
}

template <typename Node>
Node* with_effects(Node* node) {
    node->has_effects = true;
    return node;
}

Expr* as_part_of(Expr* part, const Expr& whole) {
    part->is_place = whole.is_place;
    part->is_mutable = whole.is_mutable;
    part->is_read_only = whole.is_read_only;
    return part;
}

Expr* as_pointee(Expr* place, bool is_read_only) {
    place->is_place = true;
    place->is_mutable = !is_read_only;
    place->is_read_only = is_read_only;
    return place;
}

Constant* at_home(Constant* constant, Expr* home) {
    constant->home = home;
    constant->is_place = home != nullptr;
    constant->is_read_only = true;
    return constant;
}

// The place of a named constant. A local one is given its value only once this has been asked.
Expr* use_home(const Constant& constant) {
    Expr* root = constant.home;
    while (root->as<Field>()) root = root->as<Field>()->base;
    if (auto* local = root->as<Local>()) local->is_needed = true;
    return constant.home;
}

// The address of a place, where that is a constant: it must lie in memory that never changes.
std::optional<Address> fixed_address(const Expr& place) {
    if (const auto* global = place.as<Global>()) {
        return global->data->storage == ir::Storage::constant ? std::optional(Address{global->data})
                                                              : std::nullopt;
    }
    if (const auto* dereference = place.as<Dereference>()) {
        const auto* pointer = dereference->pointer->as<Constant>();
        return pointer ? std::optional(pointer->value) : std::nullopt;
    }
    const auto* field = place.as<Field>();
    const auto base = field ? fixed_address(*field->base) : std::nullopt;
    return base ? std::optional(Address{base->base, base->offset + field->offset}) : std::nullopt;
}

bool is_in_temporary(const Expr* value) {
    while (value->as<Field>() || value->as<Element>()) {
        value = value->as<Field>() ? value->as<Field>()->base : value->as<Element>()->base;
    }
    return value->kind == ExprKind::temporary;
}

// Lowering puts any other value in a slot by itself. But a constant's bytes are read-only, and a
// generator's slots do not outlast a `yield`.
Expr* storage_for(const Context& context, Expr* value) {
    if (const auto* constant = value->as<Constant>(); constant && constant->home)
        return use_home(*constant);
    const bool is_constant_aggregate = value->as<Constant>() && value->type->is_aggregate();
    const bool in_generator = context.function && context.function->generator;
    if (value->is_place || is_in_temporary(value) || !(is_constant_aggregate || in_generator))
        return value;
    Local* local = make_local(context, value->type);
    return make_sequence(
        context,
        context.make<Declare>(context.function ? context.function->function.location.offset : 0,
                              local, value),
        local);
}

}  // namespace

Local* make_local(const Context& context, const Type* type) {
    Local* local = context.make<Local>(type);
    local->is_place = local->is_mutable = true;
    if (FunctionState* state = context.function) {
        local->index = state->local_count++;
        if (state->generator) state->generator->locals.push_back(local);
    }
    return local;
}

Expr* make_global(const Context& context, Data& data) {
    return as_pointee(context.make<Global>(data.type, &data),
                      data.storage == ir::Storage::constant);
}

Expr* make_nothing(const Context& context) {
    return zero_constant(context, context.types.none);
}

Expr* make_field(const Context& context, Expr* base, uint64_t offset, const Type* type) {
    const auto* whole = base->as<Constant>();
    if (!whole)
        return as_part_of(with_effects_of(context.make<Field>(type, base, offset), base), *base);
    Constant* part =
        read_constant(context, type, {whole->value.base, whole->value.offset + offset});
    return at_home(part, whole->home ? make_field(context, whole->home, offset, type) : nullptr);
}

Expr* make_field(const Context& context, Expr* base, const Member& member) {
    Expr* field = make_field(context, base, member.offset, member.type);
    field->is_mutable &= !member.is_const;
    field->is_read_only |= member.is_const;
    return field;
}

Expr* make_element(const Context& context, Expr* base, Expr* index, Offset at) {
    const Type* type = base->type->element;
    const auto* whole = base->as<Constant>();
    const Constant* position = as_number(index);
    if (base->type->is(TypeKind::array)) {
        if (whole && position && position->bits() < base->type->length)
            return make_field(context, base, position->bits() * type->size, type);
        Expr* array = whole && whole->home ? use_home(*whole) : base;
        Expr* element = as_part_of(
            with_effects_of(context.make<Element>(type, array, index, at), base, index), *array);
        element->is_read_only |= whole != nullptr;
        element->is_mutable = element->is_place && !element->is_read_only;
        return element;
    }
    const Address first =
        !whole ? Address{}
        : base->type->is_pointer()
            ? whole->value
            : read_scalar({whole->value.base, whole->value.offset + list_pointer_offset}, 8);
    if (first.base && position) {
        const Address address = {first.base, first.offset + position->bits() * type->size};
        return make_dereference(context,
                                context.make<Constant>(context.types.pointer_to(type), address));
    }
    return as_pointee(with_effects_of(context.make<Element>(type, base, index, at), base, index),
                      first.base != nullptr);
}

Expr* make_dereference(const Context& context, Expr* pointer, Offset at) {
    const Type* type = pointer->type->element;
    const auto* fixed = pointer->as<Constant>();
    Expr* place =
        as_pointee(with_effects_of(context.make<Dereference>(type, pointer, false, at), pointer),
                   fixed && fixed->value.base);
    if (!fixed || !type->is_storable() || !is_readable(fixed->value, type->size)) return place;
    return at_home(read_constant(context, type, fixed->value), place);
}

Expr* make_address(const Context& context, Expr* value) {
    return make_address(context, value, context.types.pointer_to(value->type));
}

Expr* make_address(const Context& context, Expr* value, const Type* pointer) {
    if (Function* function = as_function(value))
        return context.make<Constant>(pointer, Address{function});
    Expr* place = storage_for(context, value);
    if (const auto address = fixed_address(*place))
        return context.make<Constant>(pointer, *address);
    return with_effects_of(context.make<AddressOf>(pointer, place), place);
}

Expr* make_unary(const Context& context, syntax::UnaryOp op, Expr* operand) {
    if (Expr* folded =
            operand->as<Constant>() ? fold_unary(context, op, *operand->as<Constant>()) : nullptr)
        return folded;
    return with_effects_of(context.make<Unary>(operand->type, op, operand), operand);
}

Expr* make_binary(const Context& context, syntax::BinaryOp op, Expr* left, Expr* right) {
    if (left->as<Constant>() && right->as<Constant>()) {
        if (Expr* folded = fold_binary(context, op, *left->as<Constant>(), *right->as<Constant>()))
            return folded;
    }
    const Type* type = is_comparison(op) ? context.types.boolean : left->type;
    return with_effects_of(context.make<Binary>(type, op, left, right), left, right);
}

Expr* make_logical(const Context& context, bool is_and, Expr* left, Expr* right) {
    if (as_number(left) && as_number(right)) {
        return make_binary(context, is_and ? syntax::BinaryOp::bit_and : syntax::BinaryOp::bit_or,
                           left, right);
    }
    return with_effects_of(context.make<Logical>(context.types.boolean, is_and, left, right), left,
                           right);
}

Expr* make_conditional(const Context& context, Expr* condition, Expr* if_true, Expr* if_false) {
    if (as_number(condition) && if_true->as<Constant>() && if_false->as<Constant>()) {
        const Expr* chosen = as_number(condition)->bits() != 0 ? if_true : if_false;
        return context.make<Constant>(if_true->type, chosen->as<Constant>()->value);
    }
    return with_effects_of(context.make<Conditional>(if_true->type, condition, if_true, if_false),
                           condition, if_true, if_false);
}

Expr* make_conversion(const Context& context, Expr* operand, const Type* to) {
    if (Expr* folded = operand->as<Constant>()
                           ? fold_conversion(context, *operand->as<Constant>(), to)
                           : nullptr)
        return folded;
    return with_effects_of(context.make<Convert>(to, operand), operand);
}

Expr* make_aggregate(const Context& context, const Type* type, std::span<const Part> parts,
                     Constant* background, std::optional<Offset> at) {
    if (std::all_of(parts.begin(), parts.end(),
                    [](const Part& part) { return part.value->as<Constant>(); })) {
        ConstantWriter writer(context, at);
        if (background) writer.write(0, *background);
        for (const Part& part : reversed(parts))
            writer.write(part.offset, *part.value->as<Constant>());
        return writer.finish(type);
    }
    auto* aggregate = context.make<Aggregate>(type, context.worker.arena.copy(parts), background);
    uint64_t covered = 0;
    for (const Part& part : parts) {
        covered += part.value->type->size;
        aggregate->has_effects |= part.value->has_effects;
    }
    if (!background && covered != type->size) aggregate->background = zero_constant(context, type);
    return aggregate;
}

// It is never folded: such a pair is a slice of an array, an `Any` or a closure.
Expr* make_pair(const Context& context, const Type* type, Expr* first, Expr* second) {
    const auto parts = context.worker.arena.copy(std::array{Part{0, first}, Part{8, second}});
    return with_effects_of(context.make<Aggregate>(type, parts), first, second);
}

const FunctionType* called_type(const Type* callee) {
    return (callee->is(TypeKind::pointer) || callee->is(TypeKind::closure) ? callee->element
                                                                           : callee)
        ->as<FunctionType>();
}

Expr* make_call(const Context& context, Expr* callee, std::span<Expr* const> arguments, Offset at) {
    return with_effects(context.make<Call>(called_type(callee->type)->result, callee,
                                           context.worker.arena.copy(arguments), at));
}

Expr* make_assign(const Context& context, Expr* target, Expr* value) {
    return with_effects(context.make<Assign>(context.types.none, target, value));
}

Expr* make_update(const Context& context, syntax::BinaryOp op, Expr* target, Expr* value) {
    return with_effects(context.make<Update>(context.types.none, op, target, value));
}

Expr* make_sequence(const Context& context, Stmt* statements, Expr* value) {
    if (!statements) return value ? value : make_nothing(context);
    return with_effects(
        context.make<Sequence>(value ? value->type : context.types.none, statements, value));
}

Local* start_variable(const Context& context, StmtList& statements, Expr* value, Offset at) {
    Local* variable = make_local(context, value->type);
    statements.add(context.make<Declare>(at, variable, value));
    return variable;
}

Expr* keep_value(const Context& context, StmtList& statements, Expr* value, Offset at) {
    return value->as<Constant>() ? value : start_variable(context, statements, value, at);
}

Expr* keep_place(const Context& context, StmtList& statements, Expr* place, Offset at) {
    if (place->as<Local>() || place->as<Global>()) return place;
    return make_dereference(context,
                            keep_value(context, statements, make_address(context, place), at));
}

}  // namespace bc::frontend
