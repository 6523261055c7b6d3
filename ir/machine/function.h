// The machine IR: a function as the instructions of one target, over virtual registers until the
// allocator has run. Shared code knows a few opcodes, and of the others only their registers.
//
// Of an integer narrower than its register, the upper bits are unspecified.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "ir/graph/control_flow.h"
#include "ir/graph/graph.h"
#include "ir/machine/registers.h"

namespace bc::ir::machine {

// Every back end encodes these, with any offset. The first five keep the condition flags, at least
// for an instruction that follows them, since the allocator may put them anywhere.
enum class Opcode : uint8_t {
    copy,      // def = uses[0]; all 64 bits of an integer
    constant,  // def = immediate; in every lane of a vector
    address,   // def = the address
    load,      // def = the value at the address; an integer is zero-extended
    store,     // uses[0], or else the immediate, goes to the address
    nop,
    call,       // of the address's symbol, or else of uses[1]
    jump,       // to the only successor
    switch_on,  // uses[0], by `Function::switches[reference]`; def is a temporary
    ret,
    trap,
    debug_trap,
    frame_address,  // def = the frame pointer
    first_of_target,
};

// What the base, index and displacement of an address are added to.
enum class Anchor : uint8_t {
    none,      // The instruction has no address.
    base,      // Nothing.
    slot,      // `reference` is a SlotId.
    symbol,    // `reference` is a SymbolId; no registers.
    imported,  // The same, through the GOT or the PLT; only for `address` and `call`.
    incoming,  // The function's arguments on the stack.
    outgoing,  // Those of its calls.
    literal,   // A constant that the encoder stores: the immediate, in every lane.
};

struct Address {
    Anchor anchor = Anchor::base;
    uint8_t shift = 0;  // Of the index.
    Reg base = {};
    Reg index = {};
    int32_t displacement = 0;
    uint32_t reference = 0;

    static Address of(Reg base, Reg index = {}, uint8_t shift = 0) {
        return {.shift = shift, .base = base, .index = index};
    }
    static Address of(SlotId slot) { return {.anchor = Anchor::slot, .reference = slot.index()}; }
    static Address of(SymbolId symbol, Anchor anchor = Anchor::symbol) {
        return {.anchor = anchor, .reference = symbol.index()};
    }
    Address plus(int64_t offset) const {
        Address moved = *this;
        moved.displacement += static_cast<int32_t>(offset);
        return moved;
    }
};

// Which of the used registers the defined one may be. Those that it may not be also stay clear of
// the fixed registers that the instruction writes.
enum class Overlap : uint8_t {
    any,
    prefer_first,  // Any, but being uses[0] saves a move.
    only_first,    // The encoder starts by copying uses[0] to it.
    none,
};

// The physical registers that an instruction touches besides its operands. Copies next to the
// instruction, in its block, bring values to and from them.
struct FixedRegisters {
    RegSet reads;
    RegSet writes;
};

struct Instruction {
    Opcode opcode = Opcode::nop;
    Type type = Type::none;
    uint8_t detail = 0;  // The back end's own, such as a condition code.
    Overlap overlap = Overlap::any;
    Anchor anchor = Anchor::none;
    uint8_t shift = 0;
    bool has_immediate = false;
    bool accepts_memory = false;  // The allocator may put a slot in the place of uses[1].
    Reg def;
    std::array<Reg, 3> uses;  // The last two are also the base and the index of the address.
    int32_t displacement = 0;
    uint32_t reference = 0;
    int64_t immediate = 0;
    uint32_t fixed = 0;     // In `Function::fixed_registers`; 0 is none.
    uint32_t position = 0;  // In `Function::positions`; 0 is that of the instruction before.

    static Instruction make(Opcode opcode, Type type, Reg def, Reg first = {}) {
        Instruction instruction;
        instruction.opcode = opcode;
        instruction.type = type;
        instruction.def = def;
        instruction.uses[0] = first;
        return instruction;
    }
    Instruction& at(const Address& address) {
        anchor = address.anchor;
        shift = address.shift;
        uses[1] = address.base;
        uses[2] = address.index;
        displacement = address.displacement;
        reference = address.reference;
        return *this;
    }
    Instruction& with_immediate(int64_t value) {
        has_immediate = true;
        immediate = value;
        return *this;
    }

    // Whether uses[index] must outlast the writing of the results.
    bool reads_late(size_t index) const {
        return overlap == Overlap::none || (overlap == Overlap::only_first && index != 0);
    }
    // Whether running it again, anywhere, gives the same value.
    bool is_constant() const {
        return opcode == Opcode::constant || (opcode == Opcode::address && !uses[1] && !uses[2]);
    }
};

// It has the id of the graph's block that it comes from. Its last instruction leaves it.
struct MachineBlock {
    uint32_t first = 0;
    uint32_t end = 0;
    uint32_t first_successor = 0;
    uint32_t successor_count = 0;
    // Only optimized builds set the rest.
    float frequency = 1;  // Runs for each call of the function, by a guess.
    LoopId loop;
    bool is_cold = false;
    bool is_aligned = false;
};

struct VirtualRegister {
    Type type = Type::none;
    Reg hint;  // The physical register that its value comes from.
};

struct Function {
    std::vector<Instruction> instructions;
    IdVector<BlockId, MachineBlock> blocks;
    std::vector<BlockId> order;
    std::vector<BlockId> successor_lists;
    IdVector<LoopId, Loop> loops;
    IdVector<Reg, VirtualRegister> registers;  // The physical numbers are left empty.
    IdVector<SlotId, Slot> slots;              // Those of the graph, then those for spills.

    std::vector<FixedRegisters> fixed_registers;
    std::vector<SourcePosition> positions;
    std::vector<std::span<const SwitchRange>> switches;  // They point into the graph.
    // What failed checks run: for each, constants into argument registers and then a call.
    std::vector<Instruction> failure_paths;

    RegSet written_registers;
    uint32_t outgoing_size = 0;
    bool makes_calls = false;
    bool needs_frame_pointer = false;
    bool has_wide_vectors = false;

    // Keeps the memory.
    void clear();

    std::span<const BlockId> successors(BlockId block) const {
        return {successor_lists.data() + blocks[block].first_successor,
                blocks[block].successor_count};
    }
    std::span<const Instruction> instructions_of(BlockId block) const {
        return {instructions.data() + blocks[block].first, blocks[block].end - blocks[block].first};
    }
    BlockId block_after(size_t place) const {
        return place + 1 < order.size() ? order[place + 1] : BlockId();
    }
    // Whether a branch should jump on the opposite condition, to its second successor. If neither
    // follows it, the likelier one gets by with a single jump.
    bool is_better_inverted(BlockId block, BlockId next) const {
        const std::span<const BlockId> targets = successors(block);
        return targets[0] == next ||
               (targets[1] != next && blocks[targets[1]].frequency > blocks[targets[0]].frequency);
    }
    std::span<const Instruction> failure_path_of(const Instruction& check) const {
        return {failure_paths.data() + check.reference, static_cast<size_t>(check.immediate)};
    }
    SlotId add_spill_slot(Type type);
};

// An allocator turns operands into physical registers in place, and lists what it wants inserted.
struct Insertion {
    uint32_t before = 0;  // The index of an instruction, whose block it joins.
    Instruction instruction;
    Reg remade;  // The virtual register, if this makes its constant again.
};

// The insertions are in the order in which they run.
void insert(Function& function, std::span<const Insertion> insertions);

// Spills keep whole registers, so that they need not know what a copy did to the type.
constexpr Type spilled_type(Type type) {
    if (is_vector(type)) return type;
    return is_integer(type) ? Type::i64 : Type::f64;
}

inline Instruction spill(Type type, SlotId slot, Reg from) {
    return Instruction::make(Opcode::store, spilled_type(type), {}, from).at(Address::of(slot));
}

inline Instruction reload(Type type, Reg to, SlotId slot) {
    return Instruction::make(Opcode::load, spilled_type(type), to).at(Address::of(slot));
}

}  // namespace bc::ir::machine
