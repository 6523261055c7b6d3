// BL's types as a debugger sees them.
#pragma once

#include "frontend/program/type.h"
#include "support/debug_info.h"

namespace bc::frontend {

// Null for a type that no value has at run time.
inline DebugType debug_type(const Type& type) {
    return type.is_storable() || type.is(TypeKind::function) ? &type : nullptr;
}

TypeDescription describe_for_debugger(DebugType handle, const Interner& names);

}  // namespace bc::frontend
