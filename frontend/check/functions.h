// Function literals and overload groups, as far as their signatures. Bodies are checked later.
#pragma once

#include <string_view>

#include "frontend/check/context.h"

namespace bc::frontend {

// `name` is that of the declaration that it is the value of, if any.
Expr* check_function_literal(Context& context, const syntax::Function& node, Name name);
Expr* check_group(Context& context, const syntax::Group& node, Name name);

// It belongs to the scope of `context`, and has no type yet.
Function* make_function(const Context& context, std::string_view name, Offset at);
// Gives a function that is not generic, or an instance, its type, and reads its directives.
void resolve_signature(Context& context, Function& function);

Expr* address_of_function(const Context& context, Operand function);
// `&group`, where a pointer to a function or a closure is expected.
Expr* pick_overload(Context& context, const Group& group, const Type* wanted, Offset at);

}  // namespace bc::frontend
