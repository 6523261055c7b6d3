#include "frontend/check/calls.h"

#include <algorithm>

#include "frontend/check/borrows.h"
#include "frontend/check/build.h"
#include "frontend/check/call_location.h"
#include "frontend/check/captures.h"
#include "frontend/check/compile_time.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/generics.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/names.h"
#include "frontend/check/overloaded_operators.h"
#include "frontend/check/overloads.h"
#include "frontend/check/virtuals.h"
#include "support/reversed.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

Expr* forward_list(Context& context, const ArgumentMatch& match, const Type* list) {
    const Argument& whole = *match.whole_list();
    if (match.rest.size() > 1)
        context.fail(match.rest[1].value.at, ErrorCode::type_mismatch,
                     "no argument can follow a whole list of them");
    if (!whole.is_spread) return convert(context, whole.value, list);
    return make_field(context, convert(context, whole.value, context.types.slice_of(list->element)),
                      0, list);
}

bool is_list_of(const Type& type, const Type* element) {
    return (type.is(TypeKind::array) || type.is_list()) && same(type.element, element) &&
           !element->is(TypeKind::record);
}

// The arguments are borrowed, so their bytes are gathered in an array that owns nothing.
Expr* gather_list(Context& context, const ArgumentMatch& match, const Type* list) {
    if (match.whole_list()) return forward_list(context, match, list);
    if (match.rest.empty()) return zero_constant(context, list);
    const std::span<Part> parts = context.worker.scratch.array<Part>(match.rest.size());
    for (size_t index = 0; index < parts.size(); ++index) {
        const Argument& argument = match.rest[index];
        if (argument.is_spread)
            context.fail(argument.value.at, ErrorCode::type_mismatch,
                         "what is spread must be all of the variable arguments");

        if (match.rest.size() == 1 && is_list_of(*argument.value.type(), list->element) &&
            !is_any(*list->element))
            context.fail(argument.value.at, ErrorCode::type_mismatch,
                         "expected {}, found {}; spread it with '...'", list->element,
                         argument.value.type());
        Expr* value = convert(context, argument.value, list->element, AllowsAny::yes);
        parts[index] = {index * list->element->size, borrow(context, {value, argument.value.at})};
    }
    Expr* array =
        make_aggregate(context, context.types.array_of(list->element, parts.size()), parts);
    return make_pair(context, list, integer_constant(context, context.types.s64, parts.size()),
                     make_address(context, array, context.types.address));
}

// C's promotions, for the arguments after a function's parameters.
Expr* promote(Context& context, const Argument& argument) {
    Expr* value = settle(context, argument.value);
    const Type& type = *value->type;
    if (argument.is_spread || !type.is_storable() || type.is_list() || type.is(TypeKind::array)) {
        context.fail(argument.value.at, ErrorCode::type_mismatch,
                     "C cannot take {} among its variable arguments{}", &type,
                     type.is_list() ? "; pass its '.ptr'" : "");
    }
    if (type.is(TypeKind::real)) return make_conversion(context, value, context.types.f64);
    return type.is_scalar() && type.size < context.types.s32->size
               ? make_conversion(context, value, context.types.s32)
               : value;
}

// A constant array can be a constant slice here, since the call needs no address that lasts.
Expr* convert_argument(Context& context, const Argument& argument, const Type* type,
                       const Function* callee) {
    if (argument.is_spread)
        context.fail(argument.value.at, ErrorCode::type_mismatch,
                     "only a variadic parameter takes what is spread");
    const auto* array =
        argument.value.type()->is(TypeKind::array) ? argument.value.expr->as<Constant>() : nullptr;
    if (array && callee && callee->has(Attribute::comptime) && type->is(TypeKind::slice) &&
        same(type->element, array->type->element)) {
        return slice_constant(context, type, array->type->length,
                              {make_data(context, *array, ir::Storage::constant)});
    }
    return borrow(context,
                  {convert(context, argument.value, type, AllowsAny::yes), argument.value.at});
}

// Named arguments are evaluated in the order of their writing, not of their parameters.
Stmt* evaluate_in_written_order(Context& context, const ArgumentMatch& match,
                                std::span<Expr*> values, Offset at) {
    const auto written = [&](size_t index) {
        return index < match.given.size() && match.given[index] ? match.given[index]
                                                                : match.rest.data();
    };
    std::vector<size_t> order;
    for (size_t index = 0; index < values.size(); ++index) {
        if (!values[index]->as<Constant>()) order.push_back(index);
    }
    std::stable_sort(order.begin(), order.end(),
                     [&](size_t a, size_t b) { return written(a) < written(b); });
    StmtList setup;
    if (std::is_sorted(order.begin(), order.end())) return nullptr;
    for (const size_t index : reversed(order)) {
        values[index] = keep_borrowed(context, setup, values[index], at);
    }
    return setup.first();
}

struct BoundArguments {
    std::span<Expr*> values;
    Stmt* setup = nullptr;
};

// `callee` is absent for a call through a pointer.
BoundArguments bind(Context& context, const FunctionType& type, const ArgumentMatch& match,
                    Function* callee, Offset at) {
    const size_t count = type.parameters.size();
    const std::span<Expr*> values =
        context.worker.scratch.array<Expr*>(count + (type.is_c_variadic ? match.rest.size() : 0));
    bool has_names = false;
    for (uint32_t index = 0; index < count; ++index) {
        const Parameter& parameter = type.parameters[index];
        const Argument* argument = match.given[index];
        has_names |= argument && argument->name;
        values[index] = parameter.is_variadic ? gather_list(context, match, parameter.type)
                        : argument ? convert_argument(context, *argument, parameter.type, callee)
                        : parameter.default_kind == Default::call_location
                            ? call_location(context, at)
                            : parameter.default_value;
        if (lifetime_of(context, parameter.type) != Lifetime::unique) continue;
        // The callee is given its address, and may write to it.
        if (values[index]->as<Constant>())
            values[index] = make_dereference(
                context,
                make_address(context, context.make<Constant>(
                                          parameter.type, values[index]->as<Constant>()->value)));
        else if (callee && argument)
            note_loan(context, *callee, index, {values[index], argument->value.at});
    }
    for (size_t index = count; index < values.size(); ++index)
        values[index] = promote(context, match.rest[index - count]);
    return {values, has_names ? evaluate_in_written_order(context, match, values, at) : nullptr};
}

// The captures go last, where a plain function does not notice them.
Expr* call_closure(Context& context, Expr* closure, std::span<Expr* const> values, Offset at) {
    const FunctionType& declared = *called_type(closure->type);
    StmtList setup;
    std::vector<Expr*> arguments(values.begin(), values.end());
    // The callee's turn comes after the arguments', but here it gives the last of them.
    const bool has_effects =
        closure->has_effects || std::any_of(values.begin(), values.end(),
                                            [](const Expr* value) { return value->has_effects; });
    for (Expr*& value : reversed(arguments)) {
        if (has_effects) value = keep_borrowed(context, setup, value, at);
    }
    Expr* pair = keep_value(context, setup, closure, at);
    arguments.push_back(make_field(context, pair, closure_captures_offset, context.types.address));
    Expr* code = make_field(context, pair, 0,
                            context.types.pointer_to(with_captures_parameter(context, declared)));
    return make_sequence(context, setup.first(), make_call(context, code, arguments, at));
}

Expr* call_value(Context& context, Operand callee, std::span<const Argument> arguments, Offset at) {
    const FunctionType& type = *called_type(callee.type());
    Diagnostic why;
    const auto match =
        match_arguments(context, type.parameters, type.is_c_variadic, arguments, at, &why);
    if (!match) context.fail(std::move(why));
    const BoundArguments bound = bind(context, type, *match, nullptr, at);
    Expr* result =
        callee.type()->is(TypeKind::closure)
            ? call_closure(context, callee.expr, bound.values, at)
            : make_call(context,
                        callee.type()->is(TypeKind::pointer) ? callee.expr
                                                             : make_address(context, callee.expr),
                        bound.values, at);
    return own_temporary(context, make_sequence(context, bound.setup, result), at);
}

// The winner of a group need not accept its arguments.
Expr* call_overload(Context& context, const Group& group, std::span<Argument> arguments,
                    Offset at) {
    Function& chosen = choose_overload(context, group, arguments, at);
    try {
        return call_function(context, chosen, arguments, at);
    } catch (const Stop&) {
        Diagnostics& errors = context.program.diagnostics;
        const auto is_at_error = [&](const Argument& argument) {
            return errors.back().location.file == context.unit.file &&
                   errors.back().location.offset == argument.value.at;
        };
        if (!context.worker.is_speculating && !errors.empty() &&
            std::ranges::any_of(arguments, is_at_error))
            errors.back().notes.push_back(
                {chosen.location, "Of the overloads, this one came nearest."});
        throw;
    }
}

// A `#comptime` function that calls itself is running already, and can simply go on.
bool runs_now(const Context& context, const Function& function) {
    return function.has(Attribute::comptime) &&
           !(context.function && &context.function->function == &function);
}

void require_constant_arguments(const Context& context, const Function& function,
                                const ArgumentMatch& match, std::span<Expr*> values, Offset at) {
    for (size_t index = 0; index < values.size(); ++index) {
        if (const auto* temporary = values[index]->as<Temporary>())
            values[index] = temporary->value;
        if (values[index]->as<Constant>()) continue;
        context.fail(
            match.given[index] ? match.given[index]->value.at : at, ErrorCode::not_constant,
            "'{}' runs at compile time, so its arguments must be known then", function.name);
    }
}

}  // namespace

void warn_if_obsolete(const Context& context, const Function& function, Offset at) {
    if (!function.has(Attribute::obsolete)) return;
    const std::string_view advice =
        function.scope->unit->tree->text(function.syntax->obsolete_text);
    // The private name of a group's member would mean nothing to the caller.
    const Unit& home = *function.scope->unit;
    const bool is_hidden =
        &home != &context.unit && home.private_scope.names.find(function.declared_name);
    context.warn(at, fmt::format("{} is obsolete{}{}",
                                 is_hidden ? "this" : fmt::format("'{}'", function.name),
                                 advice.empty() ? "" : ": ", advice));
}

Expr* call_function(Context& context, Function& function, std::span<const Argument> arguments,
                    Offset at, Dispatch dispatch) {
    Diagnostic why;
    auto match = match_arguments(context, function, arguments, at, &why);
    if (!match) context.fail(std::move(why));
    Function& callee =
        function.is_generic() ? instantiate(context, function, *match, at) : function;
    if (!callee.meets_constraint) fail_constraint(context, callee, at);
    if (function.is_generic()) drop_constant_arguments(function, *match);
    warn_if_obsolete(context, callee, at);
    check_first_argument(context, callee, arguments);

    const BoundArguments bound = bind(context, *callee.type, *match, &callee, at);
    if (!callee.is_enabled) return make_nothing(context);
    if (runs_now(context, callee))
        require_constant_arguments(context, callee, *match, bound.values, at);
    Expr* result = make_call(context, function_constant(context, callee), bound.values, at);
    if (runs_now(context, callee)) return evaluate_call(context, *result->as<Call>());
    if (dispatch == Dispatch::through_table) {
        result = dispatch_virtually(context, *result->as<Call>());
    } else if (callee.has(Attribute::virtual_) && !callee.syntax->body) {
        context.fail(at, ErrorCode::bad_override,
                     "'{}' is abstract, so it can only be called as a method", callee.name);
    }
    return own_temporary(context, make_sequence(context, bound.setup, result), at);
}

Expr* call(Context& context, Operand callee, std::span<Argument> arguments, Offset at) {
    if (Function* function = as_function(callee.expr))
        return call_function(context, *function, arguments, at);
    if (const Group* group = as_group(callee.expr))
        return call_overload(context, *group, arguments, at);
    callee = as_base_value(context, callee);
    if (called_type(callee.type())) return call_value(context, callee, arguments, at);
    if (has_operators(*callee.type())) {
        std::vector<Argument> operands = {{callee}};
        operands.insert(operands.end(), arguments.begin(), arguments.end());
        if (Expr* result = call_operator(context, known("operator ()"), operands, at))
            return result;
    }
    if (const Type* type = as_type(callee.expr)) {
        context.fail(at, ErrorCode::not_a_function,
                     "{} is a type, and cannot be called; write 'cast(T) x' or 'T.{{ ... }}'",
                     type);
    }
    context.fail(at, ErrorCode::not_a_function, "a value of type {} {}", callee.type(),
                 has_operators(*callee.type()) ? "cannot be called with these arguments"
                                               : "is no function, and takes no '()'");
}

Expr* call_library(Context& context, std::string_view name, std::initializer_list<Expr*> arguments,
                   Offset at) {
    std::vector<Argument> operands;
    for (Expr* argument : arguments) operands.push_back({{argument, at}});
    return call(context, {library_value(context, name, at), at}, operands, at);
}

}  // namespace bc::frontend
