// Gives each piece of each lifetime a register, or leaves it in memory.
//
// Long pieces choose first. One that finds no free register takes it from pieces that need it less,
// and those choose again. One that cannot is cut: around the places where a register is busy if
// they are seldom reached, or else at loops, then at blocks and calls, and at last between
// accesses.
#pragma once

#include <vector>

#include "ir/machine/allocator/pieces.h"

namespace bc::ir::machine {

std::vector<Piece> assign_registers(const Function& function, const Lifetimes& lifetimes,
                                    const RegisterFile& registers);

}  // namespace bc::ir::machine
