#include "frontend/check/overloads.h"

#include <algorithm>

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/generics.h"
#include "frontend/check/outlines.h"
#include "frontend/check/patterns.h"
#include "frontend/check/suggestions.h"
#include "frontend/program/type_names.h"

namespace bc::frontend {
namespace {

constexpr int exact_points = 3;
constexpr int conversion_points = 2;
constexpr int any_points = 1;

struct Candidate {
    Function* function;
    Expr* receiver;  // As this function needs it.
    int points;
};

int points_for(Conversion conversion) {
    if (conversion == Conversion::identity) return exact_points;
    if (conversion == Conversion::to_any) return any_points;
    return conversion >= Conversion::widening && conversion < Conversion::to_any ? conversion_points
                                                                                 : 0;
}

int points_for_argument(Context& context, const Function& function, size_t index,
                        Operand argument) {
    const Type* type = function.parameters[index].type;
    if (!type) {
        const bool scores =
            !is_nested_pattern(function, index) || names_maker(function, index, argument.type());
        return scores ? conversion_points : 0;
    }
    if (const auto* waiting = argument.expr->as<Pending>();
        waiting && waiting->form == Pending::Form::auto_cast)
        argument.expr = waiting->operand;
    return points_for(find_conversion(context, argument, type, AllowsAny::yes));
}

// From the left, up to the first argument that gets nothing.
int score(Context& context, const Function& function, const ArgumentMatch& match) {
    int total = 0;
    for (size_t index = 0; index < match.given.size(); ++index) {
        if (!match.given[index]) continue;
        const int points = points_for_argument(context, function, index, match.given[index]->value);
        if (points == 0) return total;
        total += points;
    }
    if (match.rest.empty() || !function.parameters.back().is_variadic) return total;
    const Type* list = function.parameters.back().type;
    const Type* given = match.rest[0].value.type();
    const bool is_exact =
        list && (same(given, list) || (match.rest[0].is_spread && given->element &&
                                       same(given->element, list->element)));
    return total + (is_exact ? exact_points : any_points);
}

std::string list_types(const Context& context, std::span<const Argument> arguments) {
    std::string text;
    for (const Argument& argument : arguments)
        text +=
            (text.empty() ? "" : ", ") + describe(*argument.value.type(), context.program.names);
    return text;
}

// What is wrong with the first argument that cannot be passed, if there is one.
std::string first_misfit(Context& context, const Function& function,
                         std::span<const Argument> arguments, Offset at) {
    const auto match = match_arguments(context, function, arguments, at);
    for (size_t index = 0; match && index < match->given.size(); ++index) {
        if (!match->given[index]) continue;
        const Operand given = match->given[index]->value;
        const Parameter& parameter = function.parameters[index];
        if (!parameter.type && parameter_syntax(function)[index].has_polymorph &&
            !may_match(context, function, index, given))
            return context.format("{} does not fit the pattern of {}", given.type(),
                                  parameter.name);
        if (parameter.type && find_conversion(context, given, parameter.type, AllowsAny::yes) ==
                                  Conversion::impossible)
            return context.format("{} is {}, not {}{}", parameter.name, parameter.type,
                                  given.type(),
                                  advice_for_conversion(context, *given.expr, *parameter.type));
    }
    return "";
}

[[noreturn]] void fail_tie(Context& context, std::span<const Candidate> candidates, int points,
                           std::span<const Argument> arguments, Offset at) {
    context.require_exclusive();
    Diagnostic error = {ErrorCode::ambiguous, context.locate(at), {}};
    bool could_be_called = false;
    for (const Candidate& candidate : candidates) {
        const Function& function = *candidate.function;
        const std::string misfit = first_misfit(context, function, arguments, at);
        if (misfit.empty() && candidate.points != points) continue;
        could_be_called |= misfit.empty();
        error.notes.push_back(
            {function.location, !misfit.empty() ? fmt::format("Not this one: {}.", misfit)
                                : function.is_generic() || function.is_outline
                                    ? "This one is a candidate."
                                    : context.format("{} is a candidate.", function.type)});
    }
    error.text = context.format(
        !could_be_called ? "no overload takes the arguments ({})"
        : points == 0 ? "no overload takes the arguments ({}) as they are; cast them to choose one"
                      : "several overloads suit the arguments ({}) equally well",
        list_types(context, arguments));
    context.fail(std::move(error));
}

const Candidate& best_of(Context& context, std::span<const Candidate> candidates,
                         std::span<const Argument> arguments, Offset at) {
    const auto by_points = [](const Candidate& a, const Candidate& b) {
        return a.points < b.points;
    };
    const Candidate& best = *std::max_element(candidates.begin(), candidates.end(), by_points);
    const auto is_tied = [&](const Candidate& other) { return other.points == best.points; };
    if (std::ranges::count_if(candidates, is_tied) > 1)
        fail_tie(context, candidates, best.points, arguments, at);
    return best;
}

bool meets_constraint(Context& context, Function& function, const ArgumentMatch& match, Offset at) {
    if (!function.has(syntax::Attribute::where)) return true;
    const Function* callee =
        function.is_generic() ? try_instantiate(context, function, match, at) : &function;
    return callee && callee->meets_constraint;
}

[[noreturn]] void fail_no_overload(Context& context, const Group& group,
                                   std::span<const Argument> arguments, Offset at) {
    Diagnostic error = {
        ErrorCode::none, context.locate(at),
        fmt::format("no overload takes the arguments ({})", list_types(context, arguments))};
    for (const Function* function : group.members) {
        Diagnostic why = {ErrorCode::constraint_not_met, {}, "its '#where' does not hold"};
        match_arguments(context, *function, arguments, at, &why);
        error.code = std::max(error.code, why.code);
        error.notes.push_back({function->location, fmt::format("Not this one: {}.", why.text)});
    }
    if (group.members.empty()) error.code = ErrorCode::not_a_function;
    context.fail(std::move(error));
}

bool accepts_first(Context& context, const Function& function, Operand receiver) {
    const Parameter& first = function.parameters[0];
    if (!first.type) return may_match(context, function, 0, receiver);
    return find_conversion(context, receiver, first.is_variadic ? first.type->element : first.type,
                           AllowsAny::yes) != Conversion::impossible;
}

// As it is if that will do, and otherwise with one `&` or `@`. Null if none of them will.
Expr* adjust_receiver(Context& context, const Function& function, Operand receiver) {
    if (function.parameters.empty()) return nullptr;
    if (accepts_first(context, function, receiver)) return receiver.expr;
    const Type* type = receiver.type();
    if (type->is_storable() &&
        accepts_first(context, function,
                      {zero_constant(context, context.types.pointer_to(type)), receiver.at})) {
        return make_address(context, receiver.expr);
    }
    // A method of a base is one of the whole struct too.
    for (Expr* part = type->is(TypeKind::pointer) ? make_dereference(context, receiver.expr)
                                                  : receiver.expr;
         part; part = base_of(*part->type) ? make_field(context, part, part->type->members[0])
                                           : nullptr) {
        if (accepts_first(context, function, {part, receiver.at})) return part;
    }
    return nullptr;
}

// `is_fit` sees the arguments with the receiver adjusted.
Function* choose(Context& context, std::span<Function* const> functions,
                 std::span<Argument> arguments, Receiver receiver, Offset at,
                 FunctionRef<bool(Function&, const ArgumentMatch&)> is_fit) {
    const Operand first = arguments[0].value;
    std::vector<Candidate> candidates;
    for (Function* function : functions) {
        arguments[0].value.expr = receiver == Receiver::adjusted
                                      ? adjust_receiver(context, *function, first)
                                      : first.expr;
        const auto match = arguments[0].value.expr
                               ? match_arguments(context, *function, arguments, at)
                               : std::nullopt;
        if (match && is_fit(*function, *match))
            candidates.push_back(
                {function, arguments[0].value.expr, score(context, *function, *match)});
    }
    arguments[0].value = first;
    if (candidates.empty()) return nullptr;
    const Candidate& best = best_of(context, candidates, arguments, at);
    arguments[0].value.expr = best.receiver;
    return &in_full(context, *best.function, at);
}

bool accepts_match(Context& context, Function& function, ArgumentMatch match, Offset at) {
    const Function* callee =
        function.is_generic() ? try_instantiate(context, function, match, at) : &function;
    if (!callee || !callee->meets_constraint) return false;
    if (function.is_generic()) {
        match.given = context.worker.scratch.copy(match.given);
        drop_constant_arguments(function, match);
    }
    const auto converts = [&](const Argument& argument, const Type* type) {
        return find_conversion(context, argument.value, type, AllowsAny::yes) !=
               Conversion::impossible;
    };
    for (size_t index = 0; index < match.given.size(); ++index) {
        if (match.given[index] &&
            !converts(*match.given[index], callee->type->parameters[index].type))
            return false;
    }
    return match.whole_list() || callee->type->is_c_variadic ||
           std::all_of(match.rest.begin(), match.rest.end(), [&](const Argument& argument) {
               return converts(argument, callee->type->parameters.back().type->element);
           });
}

}  // namespace

Function& choose_overload(Context& context, const Group& group, std::span<const Argument> arguments,
                          Offset at) {
    for (const Argument& argument : arguments) {
        const auto* waiting = argument.value.expr->as<Pending>();
        if (waiting && waiting->form == Pending::Form::compound) settle(context, argument.value);
    }
    const std::span<Candidate> candidates =
        context.worker.scratch.array<Candidate>(group.members.size());
    size_t count = 0;
    for (Function* function : group.members) {
        const auto match = match_arguments(context, *function, arguments, at);
        if (match && meets_constraint(context, *function, *match, at))
            candidates[count++] = {function, nullptr, score(context, *function, *match)};
    }
    if (count == 0) fail_no_overload(context, group, arguments, at);
    return in_full(context, *best_of(context, candidates.first(count), arguments, at).function, at);
}

bool accepts(Context& context, Function& function, std::span<const Argument> arguments, Offset at) {
    const auto match = match_arguments(context, function, arguments, at);
    return match && accepts_match(context, function, *match, at);
}

Function* choose_acceptable(Context& context, std::span<Function* const> functions,
                            std::span<Argument> arguments, Receiver receiver, Offset at) {
    return choose(context, functions, arguments, receiver, at,
                  [&](Function& function, const ArgumentMatch& match) {
                      return accepts_match(context, function, match, at);
                  });
}

Function* choose_method(Context& context, std::span<Function* const> functions,
                        std::span<Argument> arguments, Offset at) {
    const auto is_fit = [&](Function& function, const ArgumentMatch& match) {
        return meets_constraint(context, function, match, at);
    };
    if (Function* chosen = choose(context, functions, arguments, Receiver::adjusted, at, is_fit))
        return chosen;
    // If one takes the receiver, calling it will say what is wrong with the rest.
    for (Function* function : functions) {
        Expr* receiver = adjust_receiver(context, *function, arguments[0].value);
        if (!receiver) continue;
        arguments[0].value.expr = receiver;
        return &in_full(context, *function, at);
    }
    return nullptr;
}

}  // namespace bc::frontend
