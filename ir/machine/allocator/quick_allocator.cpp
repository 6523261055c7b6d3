#include "ir/machine/allocator/quick_allocator.h"

#include <algorithm>

namespace bc::ir::machine {

std::span<const Insertion> QuickAllocator::run() {
    homes_.assign(function_.registers.size(), {});
    insertions_.clear();
    for (size_t i = function_.order.size(); i-- > 0;) {
        const MachineBlock& block = function_.blocks[function_.order[i]];
        reserved_ = {};
        for (next_ = block.end; next_ > block.first; --next_) {
            allocate(function_.instructions[next_ - 1]);
        }
        evict(occupied_);
    }
    std::reverse(insertions_.begin(), insertions_.end());
    return insertions_;
}

inline void QuickAllocator::allocate(Instruction& instruction) {
    RegSet written;
    if (instruction.def) {
        define(instruction);
        written.add(instruction.def);
    }
    if (instruction.fixed != 0) {
        const FixedRegisters& fixed = function_.fixed_registers[instruction.fixed];
        evict(fixed.reads | fixed.writes);
        reserved_ = (reserved_ - fixed.writes) | fixed.reads;
        written = written | fixed.writes;
    }

    RegSet read;
    for (size_t i = 0; i < instruction.uses.size(); ++i) {
        Reg& use = instruction.uses[i];
        if (!use) continue;
        if (is_physical(use)) {
            evict({use});
            reserved_.add(use);
        } else if (homes_[use].reg) {
            use = homes_[use].reg;
        } else {
            const RegSet avoided = instruction.reads_late(i) ? read | written : read;
            use = take(use, i == 0 ? instruction.def : Reg(), avoided);
        }
        read.add(use);
    }
}

inline void QuickAllocator::define(Instruction& instruction) {
    const Reg value = instruction.def;
    if (is_physical(value)) {
        evict({value});
        reserved_.remove(value);
        return;
    }
    Home& home = homes_[value];
    const Reg reg = home.reg ? home.reg : take(value, {}, {});
    if (home.slot) {
        insertions_.push_back({next_, spill(function_.registers[value].type, home.slot, reg), {}});
    }
    home.reg = {};
    occupied_.remove(reg);
    instruction.def = reg;
}

inline Reg QuickAllocator::take(Reg value, Reg preferred, RegSet avoided) {
    const VirtualRegister& info = function_.registers[value];
    const RegSet allowed = (usable_ & RegSet::of(bank_of(info.type))) - reserved_ - avoided;
    const RegSet free = allowed - occupied_;
    if (info.hint) preferred = info.hint;
    Reg reg = preferred;
    if (free.empty()) {
        reg = allowed.last();
        evict({reg});
    } else if (!preferred || !free.has(preferred)) {
        reg = free.first();
    }
    occupied_.add(reg);
    values_[reg.index()] = value;
    homes_[value].reg = reg;
    return reg;
}

inline void QuickAllocator::evict(RegSet regs) {
    for (const Reg reg : (regs & occupied_)) {
        const Reg value = values_[reg.index()];
        const Type type = function_.registers[value].type;
        Home& home = homes_[value];
        if (!home.slot) home.slot = function_.add_spill_slot(type);
        home.reg = {};
        occupied_.remove(reg);
        insertions_.push_back({next_, reload(type, reg, home.slot), {}});
    }
}

}  // namespace bc::ir::machine
