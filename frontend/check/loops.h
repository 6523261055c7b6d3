// Every form of `loop`, and the jumps out of one.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

Stmt* check_loop(Context& context, const syntax::Loop& node);
Stmt* check_loop_in(Context& context, const syntax::LoopIn& node);
Stmt* check_break(const Context& context, Offset at);
Stmt* check_continue(const Context& context, Offset at);

// Gives the variables of `loop element, index in` their values for one turn, and checks the body.
void check_turn(Context& context, const syntax::LoopIn& node, Expr* element, Expr* index,
                StmtList& statements);

// `add_body` fills in the body, with `break` and `continue` belonging to this loop.
Stmt* build_loop(Context& context, Expr* condition, Stmt* step, Offset at,
                 FunctionRef<void(StmtList&)> add_body);

}  // namespace bc::frontend
