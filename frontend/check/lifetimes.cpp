#include "frontend/check/lifetimes.h"

#include <algorithm>
#include <array>

#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/constants.h"
#include "frontend/check/initial_values.h"
#include "frontend/check/names.h"
#include "frontend/check/overloads.h"
#include "frontend/check/type_expressions.h"
#include "frontend/check/virtuals.h"
#include "frontend/modules/loader.h"
#include "support/reversed.h"

namespace bc::frontend {
namespace {

constexpr Name copy_name = known("operator copy");
constexpr Name destroy_name = known("operator destroy");

// The whole signature of `copy` may need the answer that this helps to find, so only the type of
// the parameter is looked at.
bool applies_to(const Context& context, Decl& decl, const Type& record) {
    Context home = context.elsewhere(*decl.scope);
    const auto& function = home.tree.get<syntax::Function>(home.tree[decl.syntax->values][0]);
    const auto& signature = home.tree.get<syntax::FunctionType>(function.signature);
    if (signature.parameters.size != 1 || !home.tree[signature.parameters][0].type) return false;
    if (!signature.is_generic) {
        const Type* type = check_type(home, home.tree[signature.parameters][0].type);
        return type->is(TypeKind::pointer) && same(type->element, &record);
    }
    const std::array<Argument, 1> arguments = {
        {{{zero_constant(home, home.types.pointer_to(&record)), decl.offset}}}};
    return accepts(home, *as_function(use_declaration(home, decl, decl.offset)), arguments,
                   decl.offset);
}

bool is_generic_operator(const Decl& decl) {
    const syntax::Tree& tree = *decl.scope->unit->tree;
    const auto& function = tree.get<syntax::Function>(only_value(tree, *decl.syntax));
    return tree.get<syntax::FunctionType>(function.signature).is_generic;
}

// One inside the struct, or else the first outside that takes it. A generic one may be overruled.
Decl* find_operator(const Context& context, const Type& type, Name name) {
    const auto* record = type.as<RecordType>();
    if (!record) return nullptr;
    Decl* found = record->scope ? record->scope->names.find(name) : nullptr;
    const auto fail_second = [&](const Decl& second) {
        context.fail({ErrorCode::duplicate_name,
                      second.location(),
                      context.format("{} has an {} already", &type, name),
                      {{found->location(), "It is here."}}});
    };
    if (found && found->next_overload) fail_second(*found->next_overload);
    const std::vector<Decl*>& operators = context.program.loader.lifetime_operators();
    // Trying one may load a module, and so lengthen the list.
    for (size_t index = 0; index < operators.size(); ++index) {  // NOLINT(modernize-loop-convert)
        Decl& decl = *operators[index];
        if (decl.name != name || (found && is_generic_operator(decl)) ||
            !applies_to(context, decl, type))
            continue;
        if (found && !is_generic_operator(*found)) fail_second(decl);
        found = &decl;
    }
    return found;
}

Expr* call_operator(Context& context, Decl& decl, Expr* place, Offset at) {
    std::array<Argument, 1> arguments = {{{{make_address(context, place), at}}}};
    return call(context, {use_declaration(context, decl, at), at}, arguments, at);
}

Expr* unwrapped(Expr* value) {
    return value->as<Temporary>() ? value->as<Temporary>()->value : value;
}

bool is_inside(const Context& context, const Decl& function) {
    return function.value && as_function(function.value) == &context.function->function;
}

bool is_source_of(const Context& context, const Decl& copy, const Expr& value) {
    const auto* pointee = value.as<Dereference>();
    const auto* pointer = pointee ? pointee->pointer->as<Local>() : nullptr;
    return pointer && pointer->is_parameter && is_inside(context, copy);
}

// A struct that has no `copy` of its own is copied member by member. The library has the loop for
// an array, and a function for each type keeps nested structs from being spelled out at every use.
Expr* copy_of(Context& context, Expr* value, Offset at) {
    if (Decl* own = value->type->canonical->memo.copy) {
        if (is_source_of(context, *own, *value))
            context.warn(at,
                         "this copies by calling the operator that it is in; build the copy from "
                         "the members");
        return unwrapped(call_operator(context, *own, value, at));
    }
    if (value->type->is(TypeKind::array))
        return unwrapped(
            call_library(context, "__copy_elements", {make_address(context, value)}, at));
    StmtList setup;
    Expr* source = keep_place(context, setup, value, at);
    std::vector<Part> parts;
    for (const Member& member : reversed(value->type->members)) {
        Expr* part = make_field(context, source, member);
        parts.push_back(
            {member.offset, !is_managed(context, part->type) ? part
                            : member.is_base
                                ? copy_of(context, part, at)
                                : unwrapped(call_library(context, "__copy_value",
                                                         {make_address(context, part)}, at))});
    }
    return make_sequence(context, setup.first(), make_aggregate(context, value->type, parts));
}

// The parameter is the caller's own temporary, which the caller will destroy: zeros are left there.
Expr* move_from_parameter(Context& context, Local& parameter, Offset at) {
    FunctionState& state = *context.function;
    const uint64_t bit = parameter.index < tracked_parameters ? uint64_t{1} << parameter.index : 0;
    if (state.moved_on_this_path & bit)
        context.fail(at, ErrorCode::bad_move, "{} has been moved from already", parameter.name);
    state.moved_on_this_path |= bit;
    state.moved_parameters |= bit;
    StmtList statements;
    Expr* value = keep_value(context, statements, &parameter, at);
    statements.add(context.make<Evaluate>(
        at, make_assign(context, &parameter, zero_constant(context, parameter.type))));
    return make_sequence(context, statements.first(), value);
}

// What was the base of a larger struct must not bring that struct's table along.
Expr* with_own_table(Context& context, Expr* value, Offset at) {
    if (!context.unit.is_library) require_concrete(context, *value->type, at);
    return with_table(context, value,
                      table_pointer_of(context, initial_value(context, value->type, at)));
}

bool is_held_memory(const StoredAddress& address) {
    const Data* data = as_data(address.value.base);
    return data && data->storage == ir::Storage::variable;
}

}  // namespace

Lifetime work_out_lifetime(const Context& context, const Type& type) {
    if (!context.program.has_member_lifetimes &&
        context.program.loader.lifetime_operators().empty())
        return Lifetime::plain;
    context.require_exclusive();
    TypeMemo& memo = type.canonical->memo;
    // An operator for another type may mention this one, and ask again while we look.
    memo.lifetime = Lifetime::plain;
    Lifetime of_parts =
        type.is(TypeKind::array) ? lifetime_of(context, type.element) : Lifetime::plain;
    for (const Member& member : type.members)
        of_parts = std::max(of_parts, lifetime_of(context, member.type));
    memo.lifetime = of_parts;
    memo.destroy = find_operator(context, type, destroy_name);
    if (memo.destroy) memo.lifetime = Lifetime::unique;
    memo.copy = find_operator(context, type, copy_name);
    if (memo.copy) memo.lifetime = Lifetime::copyable;
    return memo.lifetime;
}

void require_copyable(const Context& context, const Type* type, Offset at) {
    if (lifetime_of(context, type) != Lifetime::unique) return;
    context.fail(at, ErrorCode::not_copyable,
                 "this needs copies, but {} has a 'destroy' and no 'copy'", type);
}

Expr* keep_borrowed(const Context& context, StmtList& statements, Expr* value, Offset at) {
    return is_managed(context, value->type) ? keep_place(context, statements, value, at)
                                            : keep_value(context, statements, value, at);
}

Expr* own_temporary(Context& context, Expr* value, Offset at) {
    if (!context.function || !is_managed(context, value->type)) return value;
    Local* storage = make_local(context, value->type);
    Local* is_made = make_local(context, context.types.boolean);
    context.function->temporaries.push_back(is_made);
    Stmt* cleanup = context.make<If>(
        at, is_made, context.make<Evaluate>(at, destruction_of(context, storage, at)));
    Expr* temporary = context.make<Temporary>(value->type, value, storage, is_made,
                                              make_sequence(context, cleanup, nullptr));
    temporary->has_effects = true;
    return temporary;
}

Expr* take_for_assignment(Context& context, Operand operand) {
    Expr* value = operand.expr;
    if (auto* temporary = value->as<Temporary>()) {
        std::vector<Local*>& flags = context.function->temporaries;
        if (!flags.empty() && flags.back() == temporary->is_made) flags.pop_back();
        return temporary->value;
    }
    const Lifetime lifetime = lifetime_of(context, value->type);
    if (auto* constant = value->as<Constant>(); constant && !value->is_place)
        return take_constant(context, constant, operand.at);
    // A constant holds nothing that a second owner could spoil.
    const bool is_copied =
        lifetime != Lifetime::plain &&
        !(value->as<Constant>() && (!context.function || lifetime == Lifetime::unique));
    if (is_copied && lifetime == Lifetime::unique) {
        auto* local = value->as<Local>();
        if (local && local->is_parameter && context.function)
            return move_from_parameter(context, *local, operand.at);
        if (local && local->is_kept_argument)
            return unwrapped(
                call_library(context, "__move_value", {make_address(context, local)}, operand.at));
        context.fail(
            operand.at, ErrorCode::not_copyable,
            "{} has a 'destroy' and no 'copy', so it cannot be copied; take it with 'move(&x)'",
            value->type);
    }
    return is_copied ? copy_of(context, value, operand.at) : value;
}

Expr* take_aggregate(Context& context, Operand operand) {
    Expr* value = take_for_assignment(context, operand);
    const bool keeps_table = !has_virtual_table(*value->type) || operand.expr->as<Temporary>() ||
                             (value == operand.expr && !value->is_place);
    return keeps_table ? value : with_own_table(context, value, operand.at);
}

Expr* take_constant(Context& context, Constant* value, Offset at) {
    if (!value->value.base || !context.function ||
        lifetime_of(context, value->type) != Lifetime::copyable)
        return value;
    const Decl* copy = value->type->canonical->memo.copy;
    if (copy && is_inside(context, *copy)) return value;  // Or it would call itself for ever.
    // What it points at lies in the binary, where its `destroy` could not free it.
    const auto may_be_owned = [](const StoredAddress& address) {
        return is_held_memory(address) ||
               (as_data(address.value.base) && as_data(address.value.base)->is_from_call);
    };
    Data* data = make_data(context, *value, ir::Storage::constant);
    return std::ranges::any_of(data->addresses, may_be_owned) ? copy_of(context, value, at) : value;
}

void duplicate_held_memory(const Context& context, Data& owner) {
    const std::span<StoredAddress> addresses = context.worker.arena.copy(owner.addresses);
    owner.addresses = addresses;
    for (StoredAddress& address : addresses) {
        if (!is_held_memory(address)) continue;
        const Data& held = *as_data(address.value.base);
        Data* duplicate = context.make<Data>(Static{}, held.storage, held.alignment, held.size,
                                             held.bytes, held.addresses);
        duplicate_held_memory(context, *duplicate);
        address.value.base = duplicate;
    }
}

Expr* borrow(Context& context, Operand operand) {
    const Expr& value = *operand.expr;
    const bool may_be_base = has_virtual_table(*value.type) &&
                             (value.is_place || value.as<Field>()) &&
                             lifetime_of(context, value.type) != Lifetime::unique;
    return may_be_base ? with_own_table(context, operand.expr, operand.at) : operand.expr;
}

Expr* Transit::keep(StmtList& statements, Expr* value, Offset at) {
    if (!may_leave_ || !is_managed(context_, value->type))
        return keep_value(context_, statements, value, at);
    auto* guarded = own_temporary(context_, value, at)->as<Temporary>();
    statements.add(context_.make<Evaluate>(at, guarded));
    arrival_.add(context_.make<Evaluate>(
        at, make_assign(context_, guarded->is_made, bool_constant(context_, false))));
    return guarded->storage;
}

void Transit::arrive(StmtList& statements) {
    statements.add(arrival_.first());
}

Expr* make_owning_aggregate(Context& context, const Type* type, std::span<Part> parts,
                            Constant* background, Offset at) {
    const auto has_effects = [](const Part& part) { return part.value->has_effects; };
    StmtList steps;
    if (context.function && context.function->may_leave && is_managed(context, type) &&
        std::ranges::any_of(parts, has_effects)) {
        Transit transit(context);
        for (Part& part : reversed(parts)) part.value = transit.keep(steps, part.value, at);
        transit.arrive(steps);
    }
    return make_sequence(context, steps.first(),
                         make_aggregate(context, type, parts, background, at));
}

Expr* destruction_of(Context& context, Expr* place, Offset at) {
    if (!is_managed(context, place->type)) return make_nothing(context);
    if (place->type->is(TypeKind::array))
        return call_library(context, "__destroy_elements", {make_address(context, place)}, at);
    StmtList statements;
    if (Decl* own = place->type->canonical->memo.destroy)
        statements.add(context.make<Evaluate>(at, call_operator(context, *own, place, at)));
    for (const Member& member : reversed(place->type->members)) {
        if (!is_managed(context, member.type)) continue;
        Expr* part = make_address(context, make_field(context, place, member));
        statements.add(
            context.make<Evaluate>(at, call_library(context, "__destroy_value", {part}, at)));
    }
    return make_sequence(context, statements.first(), nullptr);
}

void defer_destruction(Context& context, StmtList& statements, Local* local, Offset at) {
    if (is_managed(context, local->type))
        statements.add(context.make<Defer>(at, destruction_of(context, local, at), local));
}

Expr* FullExpressionScope::wrap(Expr* value) const {
    std::vector<Local*>& flags = context_.function->temporaries;
    Expr* full = context_.make<FullExpression>(
        value->type, value, context_.worker.arena.copy(std::span(flags).subspan(first_)));
    full->has_effects = true;
    flags.resize(first_);
    return full;
}

void FullExpressionScope::extend_to_block(StmtList& statements, Offset at) const {
    for (; has_temporaries(); context_.function->temporaries.pop_back()) {
        statements.add(context_.make<Declare>(at, context_.function->temporaries.back(),
                                              bool_constant(context_, false)));
    }
}

}  // namespace bc::frontend
