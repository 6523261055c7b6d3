// Function literals, as far as their signatures. Bodies are checked later.
#pragma once

#include <string_view>

#include "frontend/check/context.h"

namespace bc::frontend {

// Whether a result that must be inferred is left open; see outlines.h.
enum class Extent : uint8_t { outline, full };

// `name` is that of the declaration that it is the value of, if any.
Expr* check_function_literal(Context& context, const syntax::Function& node, Name name);
// Its two halves. The second checks the directives, and has the body checked in due course.
Function* declare_function(Context& context, const syntax::Function& node, Name name,
                           Extent extent);
void admit_literal(Context& context, Function& function);

// It belongs to the scope of `context`, and has no type yet.
Function* make_function(const Context& context, std::string_view name, Offset at);
// Gives a function that is not generic, or an instance, its type, and reads its directives.
void resolve_signature(Context& context, Function& function, Extent extent);

Expr* address_of_function(const Context& context, Operand function);

}  // namespace bc::frontend
