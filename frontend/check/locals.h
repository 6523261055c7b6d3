// The names that a function declares.
#pragma once

#include <span>

#include "frontend/check/context.h"

namespace bc::frontend {

// Adds them to the current scope, without values.
std::span<Decl> declare_names(const Context& context, const syntax::Declaration& declaration,
                              DeclKind kind);
void define_locals(Context& context, std::span<Decl> decls, StmtList& statements);
// Both at once, for the header of an `if` or a `loop`.
void check_header_declaration(Context& context, NodeId node, StmtList& statements);

// For the names that no declaration introduces: parameters, loop variables, captures.
Decl& declare_variable(const Context& context, syntax::Binding binding, Expr* place);
Decl& declare_constant(const Context& context, syntax::Binding binding, Constant& value);
// An immutable variable that starts as an owned value, and is destroyed with its block.
void declare_immutable(Context& context, syntax::Binding binding, Expr* value,
                       StmtList& statements);

// Whether to warn if nothing does.
bool should_be_mentioned(const Decl& decl);

void check_using(Context& context, const syntax::Using& node);

}  // namespace bc::frontend
