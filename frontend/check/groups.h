// Overload groups as values. The choice that a call makes among their members is in overloads.h.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// `decl` is the declaration that it is the value of, if any.
Expr* check_group(Context& context, const syntax::Group& node, Decl* decl);

// `&group`, where a pointer to a function or a closure is expected.
Expr* pick_overload(Context& context, const Group& group, const Type* wanted, Offset at);

}  // namespace bc::frontend
