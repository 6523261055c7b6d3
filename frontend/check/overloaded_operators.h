// Operators that a program declares for its structs.
#pragma once

#include <span>

#include "frontend/check/arguments.h"

namespace bc::frontend {

// A struct or a union, or a pointer to one.
inline bool has_operators(const Type& type) {
    return (type.is(TypeKind::pointer) ? *type.element : type).is(TypeKind::record);
}

// Each gives null if no such operator takes the operands.
Expr* call_operator(Context& context, Name name, std::span<Argument> operands, Offset at);
Expr* call_dereference_operator(Context& context, Operand operand);

Expr* call_binary_operator(Context& context, syntax::BinaryOp op, Operand left, Operand right,
                           Offset at);

enum class CastKind : bool { implicit, explicit_ };
Function* find_cast_operator(Context& context, Operand operand, const Type* to, CastKind kind);
Expr* call_cast_operator(Context& context, Operand operand, const Type* to, CastKind kind);
// Converts a struct that has an implicit cast to just one type of number, and leaves all else.
Operand as_implicit_number(Context& context, Operand operand);

// That an operator's declaration has the parameters which its use will give it.
void check_operator_declaration(const Context& context, const Function& function);

}  // namespace bc::frontend
