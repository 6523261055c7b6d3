// Function literals and overload groups, as far as their signatures. Bodies are checked later.
#pragma once

#include <string_view>

#include "frontend/check/context.h"

namespace bc::frontend {

// `name` and `decl` are of the declaration that it is the value of, if any.
Expr* check_function_literal(Context& context, const syntax::Function& node, Name name);
Expr* check_group(Context& context, const syntax::Group& node, Decl* decl);

// It belongs to the scope of `context`, and has no type yet.
Function* make_function(const Context& context, std::string_view name, Offset at);

// A short function with no written result has its type only once its body is checked. To choose
// among candidates needs only their parameters, and the body of a loser might well be wrong for
// these arguments, or be the very one that asks. So a candidate may be a mere outline, with no
// result.
enum class Extent : uint8_t { outline, full };
bool infers_result(const Function& function);
bool infers_result(const Decl& decl);
// As `use_declaration`, but it may give an outline.
Expr* use_candidate(const Context& context, Decl& decl, Offset at);
Function& in_full(const Context& context, Function& candidate, Offset at);
// Its body is being checked right now, so `in_full` would fail.
bool is_under_way(const Function& candidate);

// Gives a function that is not generic, or an instance, its type, and reads its directives.
void resolve_signature(Context& context, Function& function, Extent extent);

Expr* address_of_function(const Context& context, Operand function);
// `&group`, where a pointer to a function or a closure is expected.
Expr* pick_overload(Context& context, const Group& group, const Type* wanted, Offset at);

}  // namespace bc::frontend
