// Types as text.
#pragma once

#include <string>

#include "frontend/program/type.h"

namespace bc::frontend {

// As a user would write it, for messages.
std::string describe(const Type& type, const Interner& names);

}  // namespace bc::frontend
