// Instruction selection for x86-64, with a file for each family of operations.
#pragma once

#include "backend-x64/instructions.h"
#include "ir/machine/selection.h"

namespace bc::x64 {

void select(Selection& selection, NodeId id);
bool is_free_operand(const Graph& graph, const Node& user, NodeId leaf);

// select_integer.cpp
void select_alu(Selection& selection, NodeId id);
void select_multiply(Selection& selection, NodeId id);
void select_divide(Selection& selection, NodeId id);
void select_shift(Selection& selection, NodeId id);
void select_extend(Selection& selection, NodeId id);
// Selects a store of the form `x = x op y` as one instruction, if it is one.
bool select_update(Selection& selection, const Node& store);

// select_compare.cpp
// Sets the flags, and tells which one says that the i8 is true.
Flag select_condition(Selection& selection, NodeId condition);
void select_compare(Selection& selection, NodeId id);
void select_choice(Selection& selection, NodeId id);

// select_float.cpp
void select_float(Selection& selection, NodeId id);
// Gives lanes of no or all bits in `def`.
Reg select_float_mask(Selection& selection, const Node& compare, Reg def);
void select_by_mask(Selection& selection, NodeId id);

// select_vector.cpp
void select_vector(Selection& selection, NodeId id);
unsigned vector_cost(Op op, Type type, bool has_avx2);

}  // namespace bc::x64
