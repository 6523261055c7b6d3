// Matches values to the operands that x86 offers: immediates, addresses and memory.
#pragma once

#include <optional>

#include "backend-x64/instructions.h"
#include "ir/machine/patterns.h"
#include "support/bits.h"

namespace bc::x64 {

// The second operand of most instructions: a register, memory, or a literal.
struct Operand {
    Address address;  // Without an anchor, its base is the register.
    int64_t literal = 0;

    static Operand in(Reg reg) { return {{.anchor = Anchor::none, .base = reg}}; }
    // The bits go in every lane.
    static Operand of(int64_t bits) { return {{.anchor = Anchor::literal}, bits}; }
};

inline std::optional<int64_t> immediate_of(const Selection& selection, NodeId id) {
    const Node& node = selection[id];
    if (node.op != Op::constant || !is_integer(node.type) || !fits_signed(node.immediate, 32)) {
        return std::nullopt;
    }
    return node.immediate;
}

inline int64_t sign_bit_of(Type type) {
    return static_cast<int64_t>(uint64_t{1} << (bits_of(lane_of(type)) - 1));
}

// Any address, with as much of its arithmetic as fits.
Address match_address(Selection& selection, NodeId address, int64_t offset);

// A value shifted left by up to three bits, which an address can do.
inline ScaledValue match_index(const Selection& selection, NodeId id) {
    return match_scaled(selection.graph(), id, 3);
}

// Whether `match_operand` would save an instruction.
bool is_memory_operand(const Selection& selection, NodeId id);
// For an instruction that reads exactly the size of the value's type.
Operand match_operand(Selection& selection, NodeId id);

template <typename Detail = uint8_t>
Instruction& emit(Selection& selection, X64 opcode, Type type, Reg def, Reg first,
                  Detail detail = {}) {
    Instruction& instruction = selection.emit(static_cast<Opcode>(opcode), type, def, first);
    instruction.detail = static_cast<uint8_t>(detail);
    return instruction;
}

template <typename Detail = uint8_t>
Instruction& emit(Selection& selection, X64 opcode, Type type, Reg def, Reg first,
                  const Operand& second, Detail detail = {}) {
    Instruction& instruction = emit(selection, opcode, type, def, first, detail).at(second.address);
    instruction.immediate = second.literal;
    instruction.accepts_memory = second.address.anchor == Anchor::none;
    return instruction;
}

// def = first `sse` second. Gives def.
Reg emit_sse(Selection& selection, Sse sse, Type type, Reg def, Reg first, const Operand& second,
             std::optional<uint8_t> byte = {});
Reg emit_sse_unary(Selection& selection, Sse sse, Type type, Reg def, Reg source,
                   std::optional<uint8_t> byte = {});

}  // namespace bc::x64
