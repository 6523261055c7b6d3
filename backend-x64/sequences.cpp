#include "backend-x64/sequences.h"

#include <bit>

#include "ir/machine/switch_plan.h"
#include "support/bits.h"

namespace bc::x64 {
namespace {

// Gives the smallest integer for NaN and for all that does not fit.
void truncate_float(Assembler& assembler, Type to, Type from, Reg result, Reg source) {
    assembler.sse(form_of(to == Type::i64 ? Sse::cvtts2si_wide : Sse::cvtts2si), from, result, {},
                  source);
}

void set_flag(Assembler& assembler, Flag flag, Reg reg) {
    assembler.general(opcode::set_if + static_cast<unsigned>(flag), Type::i8, digit(0), reg);
}

void move_if(Assembler& assembler, Flag flag, Reg to, Reg from) {
    assembler.general(opcode::move_if + static_cast<unsigned>(flag), Type::i64, to, from);
}

Rm float_literal(Assembler& assembler, Type type, float value) {
    return assembler.literal(type, type == Type::f32 ? std::bit_cast<int32_t>(value)
                                                     : std::bit_cast<int64_t>(double{value}));
}

void alu_constant(Assembler& assembler, Alu op, Type type, Reg reg, int64_t value) {
    if (type < Type::i64 || fits_signed(value, 32)) {
        return assembler.alu_immediate(op, type, reg, static_cast<int32_t>(value));
    }
    assembler.alu(op, type, reg, assembler.literal(type, value));
}

// Leaves the distance from the start of the range in the scratch register, and compares it.
void compare_with_range(Assembler& assembler, Type type, Reg value, const SwitchStep& step) {
    assembler.zero_extend(type, scratch, value);
    if (step.low != 0) alu_constant(assembler, Alu::sub, type, scratch, step.low);
    alu_constant(assembler, Alu::compare, type, scratch,
                 sign_extend(step.distance(), bits_of(type)));
}

// Copies of one switch share their tables.
Label table_for(Assembler& assembler, const SwitchStep& step, std::span<const BlockId> successors,
                JumpTables& tables) {
    JumpTable& table = tables[step.ranges.data()];
    if (table.label) return table.label;
    table.label = assembler.make_label();
    for (const uint32_t entry : table_entries(step))
        table.targets.emplace_back(successors[entry].index());
    return table.label;
}

void jump_through_table(Assembler& assembler, Label table, Reg temporary) {
    assembler.lea(Type::i64, temporary, Rm::at(table));
    assembler.sign_extend(Type::i32, scratch, Rm::memory(temporary, 0, scratch, 2));
    assembler.alu(Alu::add, Type::i64, scratch, temporary);
    assembler.indirect(Indirect::jump, scratch);
}

}  // namespace

// idiv faults on MIN / -1, so -1 takes another way.
void encode_divide(Assembler& assembler, const Instruction& instruction) {
    const auto division = static_cast<Division>(instruction.detail);
    const Type type = instruction.type;
    const Reg divisor = instruction.uses[1];
    if (division == Division::is_unsigned) {
        assembler.alu(Alu::bit_xor, Type::i32, rdx, rdx);
        return assembler.unary(Unary::div, type, divisor);
    }
    const Label done = assembler.make_label();
    if (division == Division::maybe_by_minus_one) {
        const Label ordinary = assembler.make_label();
        assembler.alu_immediate(Alu::compare, type, divisor, -1);
        assembler.jump_if(Flag::not_equal, ordinary);
        assembler.unary(Unary::neg, type, rax);
        assembler.alu(Alu::bit_xor, Type::i32, rdx, rdx);
        assembler.jump(done);
        assembler.bind(ordinary);
    }
    if (type == Type::i64) assembler.byte(opcode::rex_w);
    assembler.byte(opcode::cdq);
    assembler.unary(Unary::idiv, type, divisor);
    assembler.bind(done);
}

// Going through the scratch register keeps the result from waiting for its register's old value.
void encode_set_if(Assembler& assembler, const Instruction& instruction) {
    const auto flag = static_cast<Flag>(instruction.detail);
    if (flag < Flag::float_equal) {
        set_flag(assembler, flag, scratch);
    } else {
        const bool is_equal = flag == Flag::float_equal;
        set_flag(assembler, is_equal ? Flag::equal : Flag::not_equal, scratch);
        set_flag(assembler, is_equal ? Flag::no_parity : Flag::parity, instruction.def);
        assembler.alu(is_equal ? Alu::bit_and : Alu::bit_or, Type::i8, scratch, instruction.def);
    }
    assembler.zero_extend(Type::i8, instruction.def, scratch);
}

void encode_move_if(Assembler& assembler, const Instruction& instruction) {
    auto flag = static_cast<Flag>(instruction.detail);
    Reg otherwise = instruction.uses[0];
    Reg chosen = instruction.uses[1];
    if (instruction.def == chosen) {
        std::swap(otherwise, chosen);
        flag = inverse(flag);
    }
    const Type type = spilled_type(instruction.type);
    assembler.move(type, instruction.def, otherwise);
    if (is_integer(type) && flag < Flag::float_equal) {
        return move_if(assembler, flag, instruction.def, chosen);
    }
    const Label done = assembler.make_label();
    assembler.jump_if(inverse(flag), done);
    assembler.move(type, instruction.def, chosen);
    assembler.bind(done);
}

// The conversion keeps the upper lanes, and so would wait for them if they were not cleared.
void encode_signed_to_float(Assembler& assembler, Type to, Type from, Reg result,
                            const Rm& source) {
    assembler.sse(form_of(Sse::xorps), to, result, result, result);
    assembler.sse(form_of(from == Type::i64 ? Sse::cvtsi2s_wide : Sse::cvtsi2s), to, result, result,
                  source);
}

// A value with the top bit set is halved, keeping its lowest bit for the rounding, and doubled.
void encode_unsigned_to_float(Assembler& assembler, const Instruction& instruction) {
    const Reg source = instruction.uses[0];
    const Reg result = instruction.def;
    const Label even = assembler.make_label();
    const Label done = assembler.make_label();
    encode_signed_to_float(assembler, instruction.type, Type::i64, result, source);
    assembler.test(Type::i64, source, source);
    assembler.jump_if(Flag::no_sign, done);
    assembler.move(Type::i64, scratch, source);
    assembler.shift_immediate(Shift::shr, Type::i64, scratch, 1);
    assembler.jump_if(Flag::above_equal, even);
    assembler.alu_immediate(Alu::bit_or, Type::i64, scratch, 1);
    assembler.bind(even);
    encode_signed_to_float(assembler, instruction.type, Type::i64, result, scratch);
    assembler.sse(form_of(Sse::add), instruction.type, result, result, result);
    assembler.bind(done);
}

// Only the smallest integer overflows when 1 is taken from it.
void encode_float_to_signed(Assembler& assembler, const Instruction& instruction) {
    const auto from = static_cast<Type>(instruction.detail);
    const Reg result = instruction.def;
    const Label ordered = assembler.make_label();
    const Label done = assembler.make_label();
    truncate_float(assembler, instruction.type, from, result, instruction.uses[0]);
    assembler.alu_immediate(Alu::compare, instruction.type, result, 1);
    assembler.jump_if(Flag::no_overflow, done);
    assembler.compare_floats(from, instruction.uses[0], float_literal(assembler, from, 0));
    assembler.jump_if(Flag::no_parity, ordered);
    assembler.move_immediate(result, 0);
    assembler.bind(ordered);
    assembler.jump_if(Flag::below, done);
    assembler.unary(Unary::bit_not, instruction.type, result);
    assembler.bind(done);
}

void encode_float_to_unsigned(Assembler& assembler, const Instruction& instruction,
                              Reg float_scratch) {
    const auto from = static_cast<Type>(instruction.detail);
    const Reg source = instruction.uses[0];
    const Reg result = instruction.def;
    const Label done = assembler.make_label();
    truncate_float(assembler, Type::i64, from, result, source);
    assembler.test(Type::i64, result, result);
    assembler.jump_if(Flag::no_sign, done);

    assembler.move_immediate(result, 0);
    assembler.compare_floats(from, source, float_literal(assembler, from, 0));
    assembler.jump_if(Flag::below, done);
    assembler.move_immediate(result, -1);
    assembler.compare_floats(from, source, float_literal(assembler, from, 0x1p64F));
    assembler.jump_if(Flag::above_equal, done);
    // From 2^63 up, the value less 2^64 has the same bits.
    assembler.move(from, float_scratch, source);
    assembler.sse(form_of(Sse::sub), from, float_scratch, float_scratch,
                  float_literal(assembler, from, 0x1p64F));
    truncate_float(assembler, Type::i64, from, result, float_scratch);
    assembler.bind(done);
}

void encode_switch(Assembler& assembler, const Instruction& instruction,
                   std::span<const SwitchRange> ranges, std::span<const BlockId> successors,
                   JumpTables& tables) {
    const Type type = instruction.type;
    const Reg value = instruction.uses[0];
    const auto successor = [&](uint32_t index) { return Label(successors[index].index()); };
    const std::vector<SwitchStep> steps = plan_switch(ranges);
    std::vector<Label> labels(steps.size());
    for (Label& label : labels) label = assembler.make_label();

    for (size_t i = 0; i < steps.size(); ++i) {
        const SwitchStep& step = steps[i];
        assembler.reserve();
        assembler.bind(labels[i]);
        if (step.kind == SwitchStep::Kind::otherwise) {
            assembler.jump(successor(0));
        } else if (step.kind == SwitchStep::Kind::table) {
            compare_with_range(assembler, type, value, step);
            assembler.jump_if(Flag::above, successor(0));
            jump_through_table(assembler, table_for(assembler, step, successors, tables),
                               instruction.def);
        } else if (step.kind == SwitchStep::Kind::split) {
            alu_constant(assembler, Alu::compare, type, value, step.low);
            assembler.jump_if(Flag::greater_equal, labels[step.target]);
        } else if (step.low == step.high) {
            alu_constant(assembler, Alu::compare, type, value, step.low);
            assembler.jump_if(Flag::equal, successor(step.target));
        } else {
            compare_with_range(assembler, type, value, step);
            assembler.jump_if(Flag::below_equal, successor(step.target));
        }
    }
}

}  // namespace bc::x64
