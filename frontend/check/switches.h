// The `switch` statement.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

Stmt* check_switch(Context& context, const syntax::Switch& node);

}  // namespace bc::frontend
