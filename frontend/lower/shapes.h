// BL's types as the IR sees them: value types, and the shapes that calling conventions ask about.
#pragma once

#include <tsl/robin_map.h>

#include <vector>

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

// One thread's signatures. They last as long as it does.
class SignatureCache {
public:
    ir::Signature of(const FunctionType& function);
    // A call of a C-variadic function has a signature of its own.
    ir::Signature of_call(const FunctionType& function, std::span<Expr* const> arguments);

private:
    ir::Shape shape_of(const Type& type);
    void add_leaves(const Type& type, uint64_t offset);

    Arena arena_;
    std::vector<ir::Leaf> leaves_;
    tsl::robin_map<uintptr_t, ir::Signature> signatures_;
};

}  // namespace bc::frontend
