// What a name stands for, and the compiler's own use of names in the library.
#pragma once

#include <string_view>

#include "frontend/check/context.h"

namespace bc::frontend {

// What `using std;` declares in its block.
constexpr Name using_std_name = known("using");

// Null if the name is unknown here. It knows the names that older programs use without an import.
Decl* find_name(const Context& context, Name name, Offset at);
// `module` is a constant of the module type.
Decl* find_in_module(const Context& context, const Expr* module, Name name);

// The value of a declaration that is used at `at`. A struct that it names may be incomplete.
Expr* use_declaration(const Context& context, Decl& decl, Offset at);
Expr* use_name(const Context& context, Name name, Offset at);

// A public name of the always-loaded library. `name` is a string literal.
Expr* find_library_value(const Context& context, std::string_view name, Offset at);
Expr* library_value(const Context& context, std::string_view name, Offset at);
const Type* library_type(const Context& context, std::string_view name, Offset at);

}  // namespace bc::frontend
