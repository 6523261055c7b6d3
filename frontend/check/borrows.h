// What may not be done to a value that is only lent, or that is a short-lived copy.
#pragma once

#include "frontend/check/arguments.h"
#include "frontend/check/context.h"

namespace bc::frontend {

// A parameter, or another variable whose value something else owns.
bool is_borrowed(const Expr& variable);

// Rejects a call that would change a borrowed value behind its owner's back, or a copy that nothing
// will look at again.
void check_first_argument(const Context& context, const Function& callee,
                          std::span<const Argument> arguments);

// Warns of a result that points into the function's own frame.
void warn_if_dangling(const Context& context, Operand result);

// Notes an argument that cannot be copied, and is lent to a function that might move from it.
void note_loan(const Context& context, Function& callee, uint32_t parameter, Operand argument);
// Once all bodies are checked: reports the loans of variables to functions that do move.
void check_loans(const Program& program, std::span<const Loan> loans);

}  // namespace bc::frontend
