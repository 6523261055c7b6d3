// Instruction selection for AArch64, with a file for each family of operations.
#pragma once

#include "backend-arm64/instructions.h"
#include "ir/machine/selection.h"

namespace bc::arm64 {

void select(Selection& selection, NodeId id);
bool is_free_operand(const Graph& graph, const Node& user, NodeId leaf);

// select_integer.cpp
void select_sum(Selection& selection, NodeId id);
void select_logic(Selection& selection, NodeId id);
void select_multiply(Selection& selection, NodeId id);
void select_divide(Selection& selection, NodeId id);
void select_shift(Selection& selection, NodeId id);
void select_extend(Selection& selection, NodeId id);

// select_compare.cpp
// Sets the flags, and tells which one says that the i8 is true.
Flag select_condition(Selection& selection, NodeId condition);
void select_compare(Selection& selection, NodeId id);
void select_choice(Selection& selection, NodeId id);
void select_branch(Selection& selection, const Node& node);

// select_float.cpp
void select_float(Selection& selection, NodeId id);

// select_vector.cpp
void select_vector(Selection& selection, NodeId id);
unsigned vector_cost(Op op, Type type);

}  // namespace bc::arm64
