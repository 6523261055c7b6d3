// The register allocator of debug builds: one pass, and no analysis.
//
// It walks backwards, so the first sight of a value is its last use, and a value that is wanted in
// a certain register gets computed there. A value that loses its register, to a call or at the top
// of a block, is reloaded at that point and stored where it is defined.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "ir/machine/function.h"

namespace bc::ir::machine {

class QuickAllocator {
public:
    QuickAllocator(const RegisterFile& registers, Function& function)
        : usable_(registers.caller_saved()), function_(function) {}

    // Every definition must come before its uses. The result lasts until the next run.
    std::span<const Insertion> run();

private:
    struct Home {
        Reg reg;
        SlotId slot;
    };

    void allocate(Instruction& instruction);
    void define(Instruction& instruction);
    Reg take(Reg value, Reg preferred, RegSet avoided);
    void evict(RegSet regs);

    RegSet usable_;
    Function& function_;
    IdVector<Reg, Home> homes_;
    std::array<Reg, physical_count> values_;
    RegSet occupied_;    // By virtual registers.
    RegSet reserved_;    // By values that the code itself puts in physical registers.
    uint32_t next_ = 0;  // The instruction after the current one.
    std::vector<Insertion> insertions_;
};

}  // namespace bc::ir::machine
