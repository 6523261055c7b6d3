// Checks an allocator's work by running the code symbolically: it follows which virtual registers
// each register and spill slot holds, and sees that every operand is the one that was asked for.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "ir/machine/function.h"

namespace bc::ir::machine {

// `allocated` has the instructions of `original`, rewritten in place. Describes the first fault.
std::optional<std::string> find_allocation_fault(const Function& original,
                                                 const Function& allocated,
                                                 std::span<const Insertion> insertions);

}  // namespace bc::ir::machine
