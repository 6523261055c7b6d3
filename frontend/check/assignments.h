// `=`, the compound assignments, and assignments of several values.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

Expr* check_assignment(Context& context, const syntax::Assignment& node);
Expr* check_multiple_assignment(Context& context, const syntax::MultipleAssignment& node);

}  // namespace bc::frontend
