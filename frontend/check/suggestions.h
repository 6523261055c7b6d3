// What the user may have meant. Each result continues a message, and may be empty.
#pragma once

#include <string>

#include "frontend/check/context.h"

namespace bc::frontend {

std::string advice_for_unknown_name(const Context& context, Name name);
std::string advice_for_unknown_member(const Context& context, const Type& type, Name name);
std::string advice_for_unknown_member(const Context& context, const Scope& scope, Name name);
std::string advice_for_conversion(const Context& context, const Expr& value, const Type& to);

}  // namespace bc::frontend
