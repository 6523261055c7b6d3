// Names and members, and the operators between pointers and places.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// An identifier or a member. A struct that it names may be incomplete.
Expr* check_path(Context& context, NodeId node);
// The search for a member through one `operator @` after another.
class Indirection {
public:
    // What the operator leads to, in a form that has members. Null at the end of the chain.
    Expr* follow(Context& context, Operand base);

private:
    unsigned steps_left_ = 32;  // The chain may be a circle.
};
Expr* member_of(Context& context, Operand base, Name name, Offset at);
// A data member of a value, or of what it points at. Null if there is none.
Expr* find_field(Context& context, Operand base, Name name);
bool is_defined(Context& context, NodeId path);

Expr* check_address(Context& context, const syntax::Unary& node);
Expr* dereference(Context& context, Operand pointer);

// What the value is, or points at.
const Type* object_type(const Context& context, Operand value);

}  // namespace bc::frontend
