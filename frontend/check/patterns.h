// Deducing polymorphs: the type of an argument is matched against the syntax of its parameter.
#pragma once

#include <vector>

#include "frontend/check/arguments.h"

namespace bc::frontend {

struct Deduced {
    const syntax::Polymorph* polymorph;
    const Type* type;
};

std::span<const syntax::Parameter> parameter_syntax(const Function& function);

// Adds to `deduced`. A variadic parameter is matched by its first argument.
bool deduce(const Function& generic, size_t parameter, const Argument& argument,
            const TypeTable& types, std::vector<Deduced>& deduced);

// Whether a parameter that has no fixed type might take the argument.
bool may_match(const Context& context, const Function& generic, size_t parameter, Operand argument);

// Such as `*?T` or `[]T`, which count for nothing among overloads.
bool is_nested_pattern(const Function& generic, size_t parameter);
// As in `*Map(?K, ?V)`, for a pointer to a struct that `Map` gave.
bool names_maker(const Function& generic, size_t parameter, const Type* type);

}  // namespace bc::frontend
