#include "backend-arm64/sequences.h"

#include <fmt/core.h>

#include "ir/machine/switch_plan.h"

namespace bc::arm64 {
namespace {

namespace a64 = asmjit::a64;

uint32_t by_size(Type type, uint32_t byte, uint32_t half, uint32_t word) {
    return type == Type::i8 ? byte : type == Type::i16 ? half : word;
}

// Leaves 0 in the address scratch register if it succeeds. asmjit refuses the 64-bit form.
void store_exclusive(Assembler& assembler, Type type, uint32_t value, Reg address) {
    const auto size = static_cast<uint32_t>(type);
    assembler.raw(size << 30 | word::stlxr | address_scratch.index() << 16 |
                      word::registers(value, address.index()),
                  fmt::format("stlxr{} w16, {}{}, [x{}]", std::array{"b", "h", "", ""}[size],
                              type == Type::i64 ? 'x' : 'w', value, address.index()));
}

void compare_with(Assembler& assembler, Reg reg, int64_t value) {
    if (is_arithmetic_immediate(value))
        return assembler.emit(Inst::kIdCmp, {named(reg), Imm(value)});
    assembler.move_immediate(Type::i64, address_scratch, value);
    assembler.emit(Inst::kIdCmp, {named(reg), named(address_scratch)});
}

// Leaves the distance from the start of the range in the scratch register, and compares it.
void compare_with_range(Assembler& assembler, Reg value, const SwitchStep& step) {
    assembler.move_immediate(Type::i64, scratch, step.low);
    assembler.emit(Inst::kIdSub, {named(scratch), named(value), named(scratch)});
    compare_with(assembler, scratch, static_cast<int64_t>(step.distance()));
}

// The table is a row of jumps, so that nothing but code lies in a function.
void jump_through_table(Assembler& assembler, const SwitchStep& step,
                        std::span<const BlockId> successors, JumpTables& tables) {
    if (assembler.is_far()) tables.clear();
    const auto [table, is_new] = tables.try_emplace(step.ranges.data(), assembler.make_label());
    assembler.label_address(address_scratch, table->second);
    assembler.emit_modified(Inst::kIdAdd, {named(scratch), named(address_scratch), named(scratch)},
                            Modifier::kLSL, 2);
    assembler.emit(Inst::kIdBr, {named(scratch)});
    if (!is_new) return;
    assembler.bind(table->second);
    for (const uint32_t entry : table_entries(step))
        assembler.jump(Label(successors[entry].index()));
}

}  // namespace

// The exclusive loads and stores of the first ARMv8, which every processor has.
void encode_atomic(Assembler& assembler, const Instruction& instruction) {
    const auto op = static_cast<Op>(instruction.detail);
    const Type type = instruction.type;
    const AsmOperand place = memory(instruction.uses[0]);
    if (op == Op::atomic_store) {
        return assembler.emit(by_size(type, Inst::kIdStlrb, Inst::kIdStlrh, Inst::kIdStlr),
                              {named(instruction.uses[1], type), place});
    }
    const AsmOperand old = named(instruction.def, type);
    if (op == Op::atomic_load) {
        return assembler.emit(by_size(type, Inst::kIdLdarb, Inst::kIdLdarh, Inst::kIdLdar),
                              {old, place});
    }
    const Label again = assembler.make_label();
    const Label done = assembler.make_label();
    AsmOperand value = named(instruction.uses[1], type);
    assembler.bind(again);
    assembler.emit(by_size(type, Inst::kIdLdaxrb, Inst::kIdLdaxrh, Inst::kIdLdaxr), {old, place});
    if (op == Op::atomic_add) {
        assembler.emit(Inst::kIdAdd, {named(scratch, type), old, value});
        value = named(scratch, type);
    } else if (op == Op::atomic_compare_swap) {
        assembler.emit(Inst::kIdCmp, {old, value});
        assembler.jump_if(Flag::kNE, done);
        value = named(instruction.uses[2], type);
    }
    store_exclusive(assembler, type, value.id(), instruction.uses[0]);
    assembler.jump_if_zero(false, Type::i32, address_scratch, again);
    assembler.bind(done);
}

void encode_lane_numbers(Assembler& assembler, const Instruction& instruction) {
    const unsigned per_half = lane_count(instruction.type) / 2;
    for (unsigned half = 0; half < 2; ++half) {
        int64_t bits = 0;
        for (unsigned lane = 0; lane < per_half; ++lane) {
            bits |= int64_t{half * per_half + lane} << (lane * 64 / per_half);
        }
        assembler.move_immediate(Type::i64, scratch, bits);
        assembler.emit(Inst::kIdIns_v, {named(instruction.def, Type::i64x2).as<a64::Vec>().d(half),
                                        named(scratch)});
    }
}

void encode_switch(Assembler& assembler, const Instruction& instruction,
                   std::span<const SwitchRange> ranges, std::span<const BlockId> successors,
                   JumpTables& tables) {
    const Reg value = instruction.type == Type::i64 ? instruction.uses[0] : instruction.def;
    if (instruction.type != Type::i64) {
        assembler.emit(Inst::kIdSbfx, {named(value), named(instruction.uses[0]), Imm(0),
                                       Imm(bits_of(instruction.type))});
    }
    const std::vector<SwitchStep> steps = plan_switch(ranges);
    const Label first_step = assembler.make_labels(steps.size());
    for (size_t i = 0; i < steps.size(); ++i) {
        const SwitchStep& step = steps[i];
        const bool is_split = step.kind == SwitchStep::Kind::split;
        const Label target(is_split ? first_step.index() + step.target
                                    : successors[step.target].index());
        assembler.bind(Label(first_step.index() + i));
        if (step.kind == SwitchStep::Kind::otherwise) {
            assembler.jump(target);
        } else if (step.kind == SwitchStep::Kind::table) {
            compare_with_range(assembler, value, step);
            assembler.jump_if(Flag::kHI, target);
            jump_through_table(assembler, step, successors, tables);
        } else if (is_split || step.low == step.high) {
            compare_with(assembler, value, step.low);
            assembler.jump_if(is_split ? Flag::kGE : Flag::kEQ, target);
        } else {
            compare_with_range(assembler, value, step);
            assembler.jump_if(Flag::kLS, target);
        }
    }
}

}  // namespace bc::arm64
