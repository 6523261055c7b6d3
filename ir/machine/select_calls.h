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

enum class ThreadModel : uint8_t {
    own_offset,       // An ELF executable's own variable, at a constant from the thread pointer.
    imported_offset,  // One of its libraries', whose offset is in a slot.
    lookup,           // In an ELF library, which may be loaded once threads are running.
    descriptor,       // macOS.
    module_index,     // Windows.
};

// Emits the back end's instruction, with the model as its detail. For the models that make a call,
// it has no def, and leaves the address where a function leaves its result.
void select_thread_address(Selection& selection, Opcode opcode, NodeId id);

// Emits the back end's conditional jump for a `fail_if`. Before its path in
// `Function::failure_paths`, the encoder brings each uses[i] that is set to integer argument i.
Instruction& emit_check(Selection& selection, Opcode opcode, const Node& node);

}  // namespace bc::ir::machine
