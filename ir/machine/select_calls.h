// Selection of calls and returns, and of what may turn into a call.
#pragma once

#include "ir/machine/selection.h"

namespace bc::ir::machine {

void select_parameters(Selection& selection);
void select_call(Selection& selection, NodeId id);
void select_return(Selection& selection, const Node& node);
void select_copy(Selection& selection, const Node& node);
void select_zero(Selection& selection, const Node& node);
void select_thread_local_lookup(Selection& selection, NodeId id);

// Emits the back end's conditional jump for a `fail_if`. Its `reference` is where its path starts
// in `Function::failure_paths`; before that, the encoder brings each uses[i] that is set to integer
// argument i.
Instruction& emit_check(Selection& selection, Opcode opcode, const Node& node);

}  // namespace bc::ir::machine
