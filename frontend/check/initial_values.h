// What a value is before anything is assigned: zeros, apart from the defaults of members and the
// pointers to virtual tables.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

Constant* initial_value(const Context& context, const Type* type, Offset at);

// The same, but it is an error if the type asks for more, and an enum starts as its first variant.
Constant* initial_value_of_variable(const Context& context, const Type* type, Offset at);

// All zeros, but for the pointers to virtual tables.
Constant* cleared_value(const Context& context, const Type* type, Offset at);

// For a member that a compound leaves out.
void require_initial_value(const Context& context, const Type& owner, const Member& member,
                           Offset at);

}  // namespace bc::frontend
