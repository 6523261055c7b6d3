#include "frontend/check/arguments.h"

#include <algorithm>

namespace bc::frontend {
namespace {

bool is_required(const Parameter& parameter) {
    return parameter.default_kind == Default::none && !parameter.is_variadic;
}

std::string describe_count(std::span<const Parameter> parameters, bool takes_more, size_t found) {
    const size_t least = std::count_if(parameters.begin(), parameters.end(), is_required);
    const size_t limit = found < least ? least : parameters.size();
    const char* bound = found < least ? (takes_more || least < parameters.size() ? "at least " : "")
                        : least < limit ? "at most "
                                        : "";
    return fmt::format("expected {}{} argument{}, found {}", bound, limit, limit == 1 ? "" : "s",
                       found);
}

}  // namespace

std::optional<ArgumentMatch> match_arguments(const Context& context,
                                             std::span<const Parameter> parameters,
                                             bool is_c_variadic,
                                             std::span<const Argument> arguments, Offset at,
                                             Diagnostic* why) {
    const auto refuse = [&](ErrorCode code, Offset where, const auto& text) {
        if (why) *why = {code, context.locate(where), text()};
        return std::nullopt;
    };
    const bool is_variadic = !parameters.empty() && parameters.back().is_variadic;
    const size_t fixed = parameters.size() - (is_variadic ? 1 : 0);
    const size_t positional =
        std::find_if(arguments.begin(), arguments.end(),
                     [](const Argument& argument) { return bool(argument.name); }) -
        arguments.begin();
    const auto count_error = [&] {
        return describe_count(parameters, is_variadic || is_c_variadic, arguments.size());
    };
    if (positional > fixed && !is_variadic && !is_c_variadic)
        return refuse(ErrorCode::argument_count, at, count_error);

    const size_t in_place = std::min(positional, fixed);
    ArgumentMatch match = {context.worker.scratch.array<const Argument*>(parameters.size()),
                           arguments.subspan(in_place, positional - in_place)};
    for (size_t index = 0; index < in_place; ++index) match.given[index] = &arguments[index];
    for (const Argument& argument : arguments.subspan(positional)) {
        const size_t index = std::find_if(parameters.begin(), parameters.end(),
                                          [&](const Parameter& parameter) {
                                              return parameter.name == argument.name;
                                          }) -
                             parameters.begin();
        const char* problem = !argument.name
                                  ? "an argument without a name cannot follow one that has a name"
                              : index >= fixed     ? "there is no parameter {} to give by name"
                              : match.given[index] ? "{} is given twice"
                                                   : nullptr;
        if (problem)
            return refuse(ErrorCode::bad_named_argument, argument.value.at,
                          [&] { return context.format(problem, argument.name); });
        match.given[index] = &argument;
    }
    for (size_t index = 0; index < fixed; ++index) {
        if (match.given[index] || !is_required(parameters[index])) continue;
        if (positional == arguments.size())
            return refuse(ErrorCode::argument_count, at, count_error);
        return refuse(ErrorCode::argument_count, at, [&] {
            return context.format("no argument is given for {}", parameters[index].name);
        });
    }
    return match;
}

std::optional<ArgumentMatch> match_arguments(const Context& context, const Function& function,
                                             std::span<const Argument> arguments, Offset at,
                                             Diagnostic* why) {
    const auto match =
        match_arguments(context, function.parameters, function.has(syntax::Attribute::c_variadic),
                        arguments, at, why);
    if (!match && why) why->notes.push_back({function.location, "The function is declared here."});
    return match;
}

}  // namespace bc::frontend
