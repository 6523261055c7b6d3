// Matches values to the operands that AArch64 offers: addresses, and shifted or extended registers.
#pragma once

#include <optional>

#include "backend-arm64/instructions.h"
#include "ir/machine/selection.h"

namespace bc::arm64 {

inline Instruction& emit(Selection& selection, A64 opcode, uint32_t id, Type type, Reg def,
                         std::array<Reg, 3> uses, uint8_t detail) {
    Instruction& instruction = selection.emit(static_cast<Opcode>(opcode), type, def);
    instruction.reference = id;
    instruction.uses = uses;
    instruction.detail = detail;
    return instruction;
}

// An instruction whose operands all have the type, or else `source` for its uses.
inline Instruction& emit(Selection& selection, uint32_t id, Type type, Reg def,
                         std::array<Reg, 3> uses, Type source = Type::none) {
    return emit(selection, A64::plain, id, type, def, uses,
                static_cast<uint8_t>(source == Type::none ? type : source));
}

// Like `Selection::use`, for the places that take the zero register.
Reg use_or_zero(Selection& selection, NodeId id);
// The value in a register, extended to at least 32 bits.
Reg widened(Selection& selection, NodeId id, bool is_signed);

// A load or a store, with as much of its address's arithmetic as fits.
void emit_access(Selection& selection, Opcode opcode, Type type, Reg def, Reg value,
                 const Node& access);

// A register that is shifted, or extended and then shifted, on its way into an instruction.
struct Modified {
    NodeId value;
    Modifier modifier = Modifier::kLSL;
    uint8_t amount = 0;
};

// Gives nothing if that would save no instruction. Only `add` and `sub` extend.
std::optional<Modified> match_modified(const Selection& selection, NodeId id, bool may_extend);

bool is_logical_immediate(Type type, int64_t value);

}  // namespace bc::arm64
