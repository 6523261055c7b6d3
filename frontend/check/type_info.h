// The records that `typeinfo` points at, one for each type. A record is filled in only when it is
// read or reaches the program, since it names the records of all the types in it.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// A `*TypeInfo`.
Constant* type_info_of(const Context& context, const Type* type, Offset at);
void fill_type_info(const Context& context, Data& record);

// A number that no other type has, and that is the same in every build of one program.
uint32_t serial_of(const Context& context, const Type& type);

}  // namespace bc::frontend
