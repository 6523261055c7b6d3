#include "backend-arm64/memory.h"

#include "backend-arm64/frame.h"
#include "support/bits.h"

namespace bc::arm64 {
namespace {

namespace a64 = asmjit::a64;
using objfile::RelocationKind;

constexpr SymbolAccess direct = {RelocationKind::arm64_page, RelocationKind::arm64_low12, false,
                                 ""};
constexpr SymbolAccess through_got = {RelocationKind::arm64_got_page,
                                      RelocationKind::arm64_got_low12, true, "got"};

// With an offset in units of the size, and with one in bytes.
using Forms = std::array<uint32_t, 2>;

Forms forms_of(const Instruction& instruction) {
    constexpr std::array<Forms, 4> loads = {{{Inst::kIdLdrb, Inst::kIdLdurb},
                                             {Inst::kIdLdrh, Inst::kIdLdurh},
                                             {Inst::kIdLdr, Inst::kIdLdur},
                                             {Inst::kIdLdr_v, Inst::kIdLdur_v}}};
    constexpr std::array<Forms, 4> stores = {{{Inst::kIdStrb, Inst::kIdSturb},
                                              {Inst::kIdStrh, Inst::kIdSturh},
                                              {Inst::kIdStr, Inst::kIdStur},
                                              {Inst::kIdStr_v, Inst::kIdStur_v}}};
    constexpr std::array<Forms, 4> signed_loads = {{{Inst::kIdLdrsb, Inst::kIdLdursb},
                                                    {Inst::kIdLdrsh, Inst::kIdLdursh},
                                                    {Inst::kIdLdrsw, Inst::kIdLdursw}}};
    // The rows are for bytes, halves, the wider integers, and floats and vectors.
    const size_t index = is_integer(instruction.type)
                             ? static_cast<size_t>(std::min(instruction.type, Type::i32))
                             : loads.size() - 1;
    const Opcode opcode = instruction.opcode;
    return (opcode == Opcode::load    ? loads
            : opcode == Opcode::store ? stores
                                      : signed_loads)[index];
}

Reg moved_register(const Instruction& instruction) {
    if (instruction.def) return instruction.def;
    if (instruction.uses[0]) return instruction.uses[0];
    return instruction.immediate == 0 ? zero_register : scratch;
}

AsmOperand moved_operand(const Instruction& instruction) {
    const Reg reg = moved_register(instruction);
    if (is_vector(instruction.type)) return a64::v(reg.index() - first_float_register).q();
    return named(reg, static_cast<A64>(instruction.opcode) == A64::load_signed ? Type::i64
                                                                               : instruction.type);
}

}  // namespace

MemoryEncoder::Place MemoryEncoder::place_of(const Instruction& instruction) const {
    const int64_t displacement = instruction.displacement;
    switch (instruction.anchor) {
        case Anchor::base: return {instruction.uses[1], displacement};
        case Anchor::slot:
            return {stack_pointer,
                    frame_.slot_offsets[SlotId(instruction.reference)] + displacement};
        case Anchor::outgoing: return {stack_pointer, displacement};
        case Anchor::incoming:
            if (frame_.has_frame_pointer) return {frame_pointer, frame_record_size + displacement};
            return {stack_pointer, frame_.size() + displacement};
        default: return {{}, displacement};
    }
}

void MemoryEncoder::address(const Instruction& instruction) {
    const Reg def = instruction.def;
    auto [base, offset] = place_of(instruction);
    if (instruction.uses[2]) {
        assembler_.emit(Inst::kIdAdd,
                        {named(def), named(std::exchange(base, def)), named(instruction.uses[2])});
    } else if (!base) {
        assembler_.symbol_address(base = def, SymbolId(instruction.reference),
                                  instruction.anchor == Anchor::imported ? through_got : direct);
    }
    assembler_.add_immediate(def, base, offset);
}

// Selection gives an index only to a base with no displacement.
a64::Mem MemoryEncoder::reach(const Instruction& instruction, bool& is_unscaled) {
    auto [base, offset] = place_of(instruction);
    if (const Reg index = instruction.uses[2]) {
        const auto modifier = static_cast<Modifier>(instruction.detail);
        return a64::ptr(
            named(base).as<a64::Gp>(),
            named(index, modifier == Modifier::kLSL ? Type::i64 : Type::i32).as<a64::Gp>(),
            a64::Shift(modifier, instruction.shift));
    }
    if (!base)
        assembler_.symbol_address(base = address_scratch, SymbolId(instruction.reference), direct);
    const int64_t size = size_of(instruction.type);
    const bool is_scaled = offset >= 0 && offset % size == 0;
    is_unscaled = !is_scaled && fits_signed(offset, 9);
    if (is_unscaled || (is_scaled && offset / size <= 0xfff))
        return memory(base, static_cast<int32_t>(offset));
    const int64_t near = is_scaled ? offset & 0xfff : 0;
    assembler_.add_immediate(address_scratch, base, offset - near);
    return memory(address_scratch, static_cast<int32_t>(near));
}

void MemoryEncoder::access(const Instruction& instruction) {
    if (!instruction.def && !instruction.uses[0] && instruction.immediate != 0) {
        assembler_.move_immediate(instruction.type, scratch, instruction.immediate);
    }
    bool is_unscaled = false;
    const a64::Mem place = reach(instruction, is_unscaled);
    assembler_.emit(forms_of(instruction)[is_unscaled ? 1 : 0],
                    {moved_operand(instruction), place});
}

bool MemoryEncoder::access_pair(const Instruction& first, const Instruction& second) {
    const auto is_plain = [](const Instruction& access) {
        return !access.uses[2] && size_of(access.type) >= 4 && access.immediate == 0;
    };
    if (first.opcode != second.opcode || first.type != second.type || !is_plain(first) ||
        !is_plain(second)) {
        return false;
    }
    const Place a = place_of(first);
    const Place b = place_of(second);
    const int64_t size = size_of(first.type);
    const int64_t offset = std::min(a.offset, b.offset);
    const bool is_load = first.opcode == Opcode::load;
    if (!a.base || a.base != b.base || std::abs(a.offset - b.offset) != size ||
        offset % size != 0 || !fits_signed(offset / size, 7) ||
        (is_load && (first.def == a.base || first.def == second.def))) {
        return false;
    }
    const uint32_t id = is_integer(first.type) ? (is_load ? Inst::kIdLdp : Inst::kIdStp)
                                               : (is_load ? Inst::kIdLdp_v : Inst::kIdStp_v);
    const bool is_rising = a.offset < b.offset;
    assembler_.emit(
        id, {moved_operand(is_rising ? first : second), moved_operand(is_rising ? second : first),
             memory(a.base, static_cast<int32_t>(offset))});
    return true;
}

}  // namespace bc::arm64
