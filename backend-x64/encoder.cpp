#include "backend-x64/encoder.h"

#include <algorithm>
#include <cstring>

#include "backend-x64/thread_locals.h"
#include "support/bits.h"
#include "support/error.h"

namespace bc::x64 {
namespace {

constexpr uint32_t function_alignment = 16;
constexpr uint32_t loop_alignment = 32;

Label label_of(BlockId block) {
    return Label(block.index());
}

Type arithmetic_type(const Instruction& instruction) {
    return std::max(instruction.type, Type::i32);
}

int32_t immediate32(const Instruction& instruction) {
    return static_cast<int32_t>(instruction.immediate);
}

Immediate sized_immediate(const Instruction& instruction) {
    return {immediate32(instruction),
            static_cast<uint8_t>(std::min(size_of(instruction.type), 4U))};
}

Immediate optional_byte(const Instruction& instruction) {
    return {immediate32(instruction), instruction.has_immediate ? uint8_t{1} : uint8_t{0}};
}

}  // namespace

Extent Encoder::encode(const machine::Function& function, Code& code) {
    function_ = &function;
    lay_out_frame(frame_, function, registers_);
    if (settings_.optimize && !settings_.for_size) {
        code.reserve(function_alignment);
        while (code.size() % function_alignment != 0) code.put(uint8_t{opcode::int3});
    }
    const uint32_t start = code.size();
    assembler_.forget_jump_sizes();
    uint32_t instructions_end = assemble(code);
    while (settings_.optimize && assembler_.resize_jumps()) {
        code.truncate(start);
        instructions_end = assemble(code);
    }
    return {start, instructions_end, code.size()};
}

uint32_t Encoder::assemble(Code& code) {
    const std::vector<BlockId>& order = function_->order;
    failures_.clear();
    tables_.clear();
    assembler_.begin(code, function_->blocks.size());
    assembler_.reserve();
    frame_encoder_.prologue();
    for (size_t i = 0; i < order.size(); ++i) {
        block_ = order[i];
        next_block_ = function_->block_after(i);
        if (function_->blocks[block_].is_aligned) assembler_.align(loop_alignment);
        assembler_.bind(label_of(block_));
        for (const Instruction& instruction : function_->instructions_of(block_)) {
            assembler_.reserve();
            code.mark(instruction.position);
            encode(instruction);
        }
    }
    for (const Failure& failure : failures_) {
        code.mark(failure.check->position);
        failure_path(failure);
    }

    const uint32_t instructions_end = code.size();
    for (const auto& [ranges, table] : tables_) {
        assembler_.align(4);
        assembler_.bind(table.label);
        for (const Label target : table.targets) assembler_.distance(table.label, target);
    }
    assembler_.finish();
    return instructions_end;
}

inline Rm Encoder::rm_of(const Instruction& instruction) {
    const int32_t displacement = instruction.displacement;
    switch (instruction.anchor) {
        case Anchor::none: return instruction.uses[1];
        case Anchor::base:
            return Rm::memory(instruction.uses[1], displacement, instruction.uses[2],
                              instruction.shift);
        case Anchor::slot: {
            const uint32_t offset = frame_.slot_offsets[SlotId(instruction.reference)];
            Rm rm = local_address(frame_, static_cast<int32_t>(offset) + displacement);
            rm.index = instruction.uses[2];
            rm.shift = instruction.shift;
            return rm;
        }
        case Anchor::symbol:
            return Rm::relative(Rm::Kind::symbol, instruction.reference, displacement);
        case Anchor::imported: {
            Rm slot = Rm::relative(Rm::Kind::symbol, instruction.reference);
            slot.relocation = objfile::RelocationKind::x64_got;
            return slot;
        }
        case Anchor::incoming: return incoming_address(frame_, displacement);
        case Anchor::outgoing: return Rm::memory(rsp, displacement);
        case Anchor::literal: return assembler_.literal(instruction.type, instruction.immediate);
    }
    internal_error("an address has no anchor");
}

void Encoder::encode(const Instruction& instruction) {
    const Reg def = instruction.def;
    switch (instruction.opcode) {
        case Opcode::copy:
            if (def == instruction.uses[0]) return;
            return assembler_.move(spilled_type(instruction.type), def, instruction.uses[0]);
        case Opcode::constant: return constant(instruction);
        case Opcode::address:
            if (instruction.anchor == Anchor::imported) {
                return assembler_.move(Type::i64, def, rm_of(instruction));
            }
            return assembler_.lea(arithmetic_type(instruction), def, rm_of(instruction));
        case Opcode::load: return assembler_.move(instruction.type, def, rm_of(instruction));
        case Opcode::store: return store(instruction);
        case Opcode::nop: return;
        case Opcode::call: return call(instruction);
        case Opcode::jump: return jump_to(function_->successors(block_)[0]);
        case Opcode::switch_on:
            return encode_switch(assembler_, instruction,
                                 function_->switches[instruction.reference],
                                 function_->successors(block_), tables_);
        case Opcode::ret: leave_wide_vectors(); return frame_encoder_.epilogue();
        case Opcode::trap: assembler_.byte(opcode::escape); return assembler_.byte(opcode::ud2);
        case Opcode::debug_trap: return assembler_.byte(opcode::int3);
        case Opcode::frame_address: return assembler_.move(Type::i64, def, rbp);
        default: return encode_own(instruction);
    }
}

inline void Encoder::encode_own(const Instruction& instruction) {
    const Type type = instruction.type;
    const Reg def = instruction.def;
    const Reg first = instruction.uses[0];
    const uint8_t detail = instruction.detail;
    flags_are_live_ = false;
    switch (static_cast<X64>(instruction.opcode)) {
        case X64::alu: return alu(instruction);
        case X64::alu_to_memory: return alu_to_memory(instruction);
        case X64::multiply: return multiply(instruction);
        case X64::multiply_wide:
            return assembler_.unary(static_cast<Unary>(detail), type, rm_of(instruction));
        case X64::divide: return encode_divide(assembler_, instruction);
        case X64::unary:
            assembler_.move(arithmetic_type(instruction), def, first);
            return assembler_.unary(static_cast<Unary>(detail), arithmetic_type(instruction), def);
        case X64::shift: return shift(instruction);
        case X64::zero_extend: return assembler_.zero_extend(type, def, rm_of(instruction));
        case X64::sign_extend: return assembler_.sign_extend(type, def, rm_of(instruction));
        case X64::compare:
        case X64::test:
        case X64::compare_floats: return compare(instruction);
        case X64::set_if: return encode_set_if(assembler_, instruction);
        case X64::move_if: return encode_move_if(assembler_, instruction);
        case X64::branch_if: return branch(static_cast<Flag>(detail));
        case X64::fail_if:
            failures_.push_back({assembler_.make_label(), &instruction});
            return assembler_.jump_if(static_cast<Flag>(detail), failures_.back().label);
        case X64::sse_binary: return sse_binary(instruction);
        case X64::sse_unary: return sse_unary(instruction);
        case X64::sse_to_integer:
            return assembler_.sse(sse_forms[detail], type, first, {}, def,
                                  optional_byte(instruction));
        case X64::sse_shift: return sse_shift(instruction);
        case X64::signed_to_float:
            return encode_signed_to_float(assembler_, type, static_cast<Type>(detail), def,
                                          rm_of(instruction));
        case X64::unsigned_to_float: return encode_unsigned_to_float(assembler_, instruction);
        case X64::float_to_signed: return encode_float_to_signed(assembler_, instruction);
        case X64::float_to_unsigned:
            return encode_float_to_unsigned(assembler_, instruction,
                                            registers_.scratch_for(Type::f64));
        case X64::lane_numbers: return lane_numbers(instruction);
        case X64::exchange: return atomic(instruction, opcode::xchg);
        case X64::exchange_add: return atomic(instruction, opcode::xadd);
        case X64::compare_exchange: return atomic(instruction, opcode::cmpxchg);
        case X64::thread_address: return encode_thread_address(assembler_, instruction);
    }
}

void Encoder::constant(const Instruction& instruction) {
    const Type type = instruction.type;
    const Reg def = instruction.def;
    const int64_t bits = instruction.immediate;
    if (is_integer(type)) {
        if (bits == 0 && !flags_are_live_) return assembler_.alu(Alu::bit_xor, Type::i32, def, def);
        return assembler_.move_immediate(def, type == Type::i64 ? bits : bits & UINT32_MAX);
    }
    if (bits == 0) return assembler_.sse(form_of(Sse::xorps), Type::f32x4, def, def, def);
    if (bits == -1) return assembler_.sse(form_of(Sse::pcmpeqd), type, def, def, def);
    assembler_.move(type, def, assembler_.literal(type, bits));
}

inline void Encoder::store(const Instruction& instruction) {
    const Rm to = rm_of(instruction);
    if (instruction.uses[0]) return assembler_.store(instruction.type, to, instruction.uses[0]);
    assembler_.sized(opcode::store_immediate, instruction.type, digit(0), to,
                     sized_immediate(instruction));
}

void Encoder::call(const Instruction& instruction) {
    leave_wide_vectors();
    if (instruction.anchor != Anchor::none) return assembler_.call(SymbolId(instruction.reference));
    assembler_.indirect(Indirect::call, instruction.uses[1]);
}

// SSE code, which other functions may be, is slow while the upper halves are in use.
void Encoder::leave_wide_vectors() {
    if (!function_->has_wide_vectors) return;
    for (const unsigned byte : {0xc5U, 0xf8U, 0x77U}) assembler_.byte(byte);  // vzeroupper
}

void Encoder::alu_to_memory(const Instruction& instruction) {
    const auto op = static_cast<Alu>(instruction.detail);
    const Rm to = rm_of(instruction);
    if (instruction.uses[0])
        return assembler_.alu_to_memory(op, instruction.type, to, instruction.uses[0]);
    assembler_.alu_immediate(op, instruction.type, to, immediate32(instruction));
}

void Encoder::alu(const Instruction& instruction) {
    const auto op = static_cast<Alu>(instruction.detail);
    const Type type = arithmetic_type(instruction);
    const Reg def = instruction.def;
    const Reg first = instruction.uses[0];
    if (instruction.has_immediate) {
        const int32_t value = immediate32(instruction);
        if (op == Alu::add && def != first) {
            return assembler_.lea(type, def, Rm::memory(first, value));
        }
        assembler_.move(type, def, first);
        return assembler_.alu_immediate(op, type, def, value);
    }
    const Rm second = rm_of(instruction);
    if (def == first || op == Alu::sub) {
        assembler_.move(type, def, first);
        assembler_.alu(op, type, def, second);
    } else if (op == Alu::add && second.kind == Rm::Kind::direct && second.base != def) {
        assembler_.lea(type, def, Rm::memory(first, 0, second.base));
    } else {
        assembler_.move(type, def, second);
        assembler_.alu(op, type, def, first);
    }
}

void Encoder::multiply(const Instruction& instruction) {
    const Type type = arithmetic_type(instruction);
    const Reg def = instruction.def;
    const Rm second = rm_of(instruction);
    if (instruction.has_immediate) {
        const bool is_short = fits_signed(instruction.immediate, 8);
        return assembler_.general(is_short ? opcode::imul_short_immediate : opcode::imul_immediate,
                                  type, def, second,
                                  {immediate32(instruction), is_short ? uint8_t{1} : uint8_t{4}});
    }
    if (def == instruction.uses[0]) return assembler_.general(opcode::imul, type, def, second);
    assembler_.move(type, def, second);
    assembler_.general(opcode::imul, type, def, instruction.uses[0]);
}

void Encoder::shift(const Instruction& instruction) {
    const auto op = static_cast<Shift>(instruction.detail);
    const Type type = arithmetic_type(instruction);
    const Reg def = instruction.def;
    const Reg value = instruction.uses[0];
    const int32_t count = immediate32(instruction);
    const uint8_t width = type == Type::i64 ? 'w' : 0;
    if (instruction.uses[1]) {
        const uint8_t prefix = op == Shift::shl ? 0x66 : op == Shift::shr ? 0xf2 : 0xf3;
        assembler_.vex({prefix, 0x38f7, width}, false, def, instruction.uses[1], value);  // shlx
    } else if (!instruction.has_immediate) {
        const Reg shifted = def == rcx ? scratch : def;
        assembler_.move(type, shifted, value);
        assembler_.general(opcode::shift_by_cl, type, digit(op), shifted);
        assembler_.move(type, def, shifted);
    } else if (op == Shift::rol && settings_.has_avx2) {
        const int32_t right = -count & static_cast<int32_t>(bits_of(type) - 1);
        assembler_.vex({0xf2, 0x3af0, width}, false, def, {}, value, {right, 1});  // rorx
    } else if (op == Shift::shl && count == 1) {
        assembler_.lea(type, def, Rm::memory(value, 0, value));
    } else {
        assembler_.move(type, def, value);
        assembler_.shift_immediate(op, type, def, count);
    }
}

void Encoder::compare(const Instruction& instruction) {
    const Type type = instruction.type;
    const Reg first = instruction.uses[0];
    const Rm rm = rm_of(instruction);
    flags_are_live_ = true;
    if (is_float(type)) return assembler_.compare_floats(type, first, rm);
    if (static_cast<X64>(instruction.opcode) == X64::test) {
        if (first) return assembler_.test(type, first, rm);
        return assembler_.sized(opcode::unary, type, digit(Unary::test), rm,
                                sized_immediate(instruction));
    }
    if (first) return assembler_.alu(Alu::compare, type, first, rm);
    if (instruction.immediate == 0 && rm.kind == Rm::Kind::direct) {
        return assembler_.test(type, rm.base, rm);
    }
    assembler_.alu_immediate(Alu::compare, type, rm, immediate32(instruction));
}

void Encoder::branch(Flag flag) {
    const std::span<const BlockId> targets = function_->successors(block_);
    const bool invert = function_->is_better_inverted(block_, next_block_);
    assembler_.jump_if(invert ? inverse(flag) : flag, label_of(targets[invert ? 1 : 0]));
    jump_to(targets[invert ? 0 : 1]);
}

void Encoder::jump_to(BlockId target) {
    if (target != next_block_) assembler_.jump(label_of(target));
}

void Encoder::sse_binary(const Instruction& instruction) {
    const SseForm& form = sse_forms[instruction.detail];
    const Reg def = instruction.def;
    Reg first = instruction.uses[0];
    Rm second = rm_of(instruction);
    if (!settings_.has_avx2) {
        if (second.is(def)) second = std::exchange(first, def);
        assembler_.move(instruction.type, def, first);
    }
    assembler_.sse(form, instruction.type, def, first, second, optional_byte(instruction));
}

// A scalar operation keeps the upper lanes of its destination, and so would wait for them. Working
// in place waits for nothing but the operand.
void Encoder::sse_unary(const Instruction& instruction) {
    const auto sse = static_cast<Sse>(instruction.detail);
    const Type type = instruction.type;
    const Reg def = instruction.def;
    const Rm source = rm_of(instruction);
    if (is_float(type) && (sse == Sse::sqrt || sse == Sse::cvtss2sd || sse == Sse::cvtsd2ss)) {
        assembler_.move(type, def, source);
        return assembler_.sse(form_of(sse), type, def, def, def);
    }
    assembler_.sse(form_of(sse), type, def, {}, source, optional_byte(instruction));
}

// The digit takes the place of the result, which AVX names in its extra operand.
void Encoder::sse_shift(const Instruction& instruction) {
    const SseForm& form = sse_forms[instruction.detail];
    const Reg def = instruction.def;
    if (!settings_.has_avx2) assembler_.move(instruction.type, def, instruction.uses[0]);
    assembler_.sse(form, instruction.type, digit(form.note), def,
                   settings_.has_avx2 ? instruction.uses[0] : def, optional_byte(instruction));
}

void Encoder::lane_numbers(const Instruction& instruction) {
    std::array<uint8_t, 32> bytes{};
    for (size_t lane = 0; lane < lane_count(instruction.type); ++lane) {
        bytes[lane * size_of(lane_of(instruction.type))] = static_cast<uint8_t>(lane);
    }
    assembler_.move(instruction.type, instruction.def,
                    assembler_.literal(std::span(bytes).first(size_of(instruction.type))));
}

void Encoder::atomic(const Instruction& instruction, unsigned operation) {
    const Reg value = instruction.def ? instruction.def : instruction.uses[0];
    assembler_.move(Type::i64, value, instruction.uses[0]);
    assembler_.byte(opcode::lock);
    assembler_.sized(operation, instruction.type, value, rm_of(instruction));
}

// The operands go by way of the stack, which needs no care for their order.
void Encoder::failure_path(const Failure& failure) {
    const std::array<Reg, 3>& operands = failure.check->uses;
    assembler_.reserve();
    assembler_.bind(failure.label);
    for (const Reg operand : operands) {
        if (operand) assembler_.push(operand);
    }
    for (size_t i = operands.size(); i-- > 0;) {
        if (operands[i]) assembler_.pop(registers_.integer_arguments[i]);
    }
    for (const Instruction& instruction : function_->failure_path_of(*failure.check))
        encode(instruction);
    // Keeps the return address inside the function, for a backtrace.
    if (&failure == &failures_.back()) assembler_.byte(opcode::int3);
}

}  // namespace bc::x64
