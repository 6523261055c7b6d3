// Syntax that stands for a type.
#pragma once

#include <string_view>

#include "frontend/check/context.h"

namespace bc::frontend {

// A struct that it gives is complete, unless it is behind a pointer.
const Type* check_type(Context& context, NodeId node);
// A struct, an enum or an array that is written in a declaration takes its name.
const Type* check_named_type(Context& context, NodeId node, Name name);
// The type of a compound, which for `[_]T` takes its length from the values.
const Type* check_compound_type(Context& context, const syntax::Compound& compound);

// `holder` completes "... cannot have this type", as "a variable" does.
void require_storable(const Context& context, const Type* type, Offset at, std::string_view holder);
void require_size_in_limit(const Context& context, uint64_t count, uint64_t element_size,
                           Offset at);

}  // namespace bc::frontend
