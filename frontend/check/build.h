// Makes nodes of the checked tree from operands whose types are right already. What is constant is
// folded on the way, and each node learns from its operands whether it is a place.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// It has no name unless the caller gives it one, and is mutable.
Local* make_local(const Context& context, const Type* type);
Expr* make_global(const Context& context, Data& data);
Expr* make_nothing(const Context& context);

Expr* make_field(const Context& context, Expr* base, uint64_t offset, const Type* type);
Expr* make_field(const Context& context, Expr* base, const Member& member);
// A constant index is inside a constant base.
Expr* make_element(const Context& context, Expr* base, Expr* index, Offset at = 0);
Expr* make_dereference(const Context& context, Expr* pointer, Offset at = 0);
// A value that is not in a place gets one, which lasts until the function returns.
Expr* make_address(const Context& context, Expr* value);
// The same as a pointer of another type, such as one to the first element.
Expr* make_address(const Context& context, Expr* value, const Type* pointer);

Expr* make_unary(const Context& context, syntax::UnaryOp op, Expr* operand);
Expr* make_binary(const Context& context, syntax::BinaryOp op, Expr* left, Expr* right);
Expr* make_logical(const Context& context, bool is_and, Expr* left, Expr* right);
Expr* make_conditional(const Context& context, Expr* condition, Expr* if_true, Expr* if_false);
Expr* make_conversion(const Context& context, Expr* operand, const Type* to);
// Bytes that no part covers come from `background`, or are zero.
Expr* make_aggregate(const Context& context, const Type* type, std::span<const Part> parts,
                     Constant* background = nullptr, std::optional<Offset> at = {});
Expr* make_pair(const Context& context, const Type* type, Expr* first, Expr* second);
Expr* make_call(const Context& context, Expr* callee, std::span<Expr* const> arguments, Offset at);
Expr* make_assign(const Context& context, Expr* target, Expr* value);
Expr* make_update(const Context& context, syntax::BinaryOp op, Expr* target, Expr* value);
// Gives the value itself if there are no statements.
Expr* make_sequence(const Context& context, Stmt* statements, Expr* value);

Local* start_variable(const Context& context, StmtList& statements, Expr* value, Offset at);
// Adds a statement that evaluates the value now, and gives what stands for it from then on.
Expr* keep_value(const Context& context, StmtList& statements, Expr* value, Offset at);
// The same for a place, which stays one.
Expr* keep_place(const Context& context, StmtList& statements, Expr* place, Offset at);

// The type of the function that is called through this one.
const FunctionType* called_type(const Type* callee);

}  // namespace bc::frontend
