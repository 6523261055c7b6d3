// Declarations: what they have in common wherever they stand, and the resolving of global ones on
// demand.
#pragma once

#include <span>

#include "frontend/check/context.h"

namespace bc::frontend {

// The value of each name of a declaration, converted and owned. It is null under `#noinit`.
struct Initializers {
    const Type* declared_type = nullptr;
    std::span<Expr*> values = {};
    Stmt* setup = nullptr;     // Runs before any of them is evaluated,
    Stmt* teardown = nullptr;  // and this after all are.
};
Initializers check_initializers(Context& context, std::span<Decl> decls);

// Whether it only names something that exists at compile time, such as a type or a function.
inline bool is_meta_value(const Expr& value) {
    return value.kind == ExprKind::constant && !value.type->is_storable();
}

// Gives the names static storage. A local one comes here for `#static`.
void define_globals(Context& context, std::span<Decl> decls);
// `at` is where the declaration is needed.
void resolve_global(const Context& context, Decl& decl, Offset at);

// A named constant that `&` finds at `home`.
Constant* name_constant(const Context& context, const Constant& value, Expr* home);

Module& import_module(const Context& context, std::string_view path, Location directive);

// The items that a `#when` chooses.
syntax::Nodes choose_branch(Context& context, const syntax::When& when);
// Settles those that the loader has met at file scope.
void resolve_pending_whens(Program& program, Worker& worker);

}  // namespace bc::frontend
