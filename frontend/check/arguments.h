// Which argument of a call goes to which parameter.
#pragma once

#include <optional>
#include <span>

#include "frontend/check/context.h"

namespace bc::frontend {

struct Argument {
    Operand value;
    Name name = {};
    bool is_spread = false;
};

struct ArgumentMatch {
    // For each parameter its argument, or null for a default or for the variadic parameter.
    std::span<const Argument*> given;
    // Those that the variadic parameter takes, or that follow the parameters of a C function.
    std::span<const Argument> rest;

    // The one argument that is the whole variadic list, if there is such.
    const Argument* whole_list() const {
        return !rest.empty() && (rest[0].is_spread || rest[0].value.type()->is(TypeKind::variadic))
                   ? rest.data()
                   : nullptr;
    }
};

// Types play no part here. If there is no match and `why` is given, it is set.
std::optional<ArgumentMatch> match_arguments(const Context& context,
                                             std::span<const Parameter> parameters,
                                             bool is_c_variadic,
                                             std::span<const Argument> arguments, Offset at,
                                             Diagnostic* why = nullptr);
std::optional<ArgumentMatch> match_arguments(const Context& context, const Function& function,
                                             std::span<const Argument> arguments, Offset at,
                                             Diagnostic* why = nullptr);

}  // namespace bc::frontend
