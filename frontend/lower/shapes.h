// BL's types as the IR sees them: value types, and the shapes that calling conventions ask about.
#pragma once

#include <span>

#include "frontend/program/expr.h"
#include "ir/graph/signature.h"
#include "support/arena.h"

namespace bc::frontend {

inline ir::Type value_type(const Type& scalar) {
    if (scalar.is(TypeKind::real)) return scalar.size == 4 ? ir::Type::f32 : ir::Type::f64;
    return ir::integer_of_size(scalar.size);
}

inline ir::Sign sign_of(const Type& scalar) {
    return scalar.is_signed ? ir::Sign::is_signed : ir::Sign::is_unsigned;
}

// The signature is in the arena. That of a C-variadic function depends on the call's `arguments`.
ir::Signature signature_of(const FunctionType& function, std::span<Expr* const> arguments,
                           Arena& arena);

}  // namespace bc::frontend
