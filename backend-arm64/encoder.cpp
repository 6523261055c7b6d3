#include "backend-arm64/encoder.h"

#include <algorithm>

#include "backend-arm64/thread_locals.h"
#include "support/error.h"

namespace bc::arm64 {
namespace {

namespace a64 = asmjit::a64;

// The one that debuggers take for a breakpoint in the program itself.
constexpr unsigned breakpoint_number = 0xf000;

}  // namespace

Extent Encoder::encode(const machine::Function& function, Code& code) {
    function_ = &function;
    frame_.lay_out(function);
    const uint32_t start = code.size();
    for (const bool is_far : {false, true}) {
        code.truncate(start);
        if (assemble(code, is_far)) return {start, code.size(), code.size()};
    }
    throw Error("The code of a function takes more than 128 MiB.");
}

bool Encoder::assemble(Code& code, bool is_far) {
    failures_.clear();
    tables_.clear();
    assembler_.begin(code, function_->blocks.size(), is_far);
    frame_.prologue();
    for (size_t place = 0; place < function_->order.size(); ++place) {
        block_ = function_->order[place];
        next_block_ = function_->block_after(place);
        assembler_.bind(Label(block_.index()));
        encode_run(code, function_->instructions_of(block_));
    }
    for (const auto& [label, check] : failures_) {
        assembler_.bind(label);
        code.mark(check->position);
        failure_path(*check);
    }
    // Keeps the last return address inside the function, for a backtrace.
    if (!failures_.empty()) assembler_.trap();
    return assembler_.finish();
}

void Encoder::encode_run(Code& code, std::span<const Instruction> instructions) {
    const auto does_work = [](const Instruction& instruction) {
        return instruction.opcode != Opcode::nop;
    };
    for (auto at = instructions.begin(); at != instructions.end(); ++at) {
        code.mark(at->position);
        if (at->opcode == Opcode::load || at->opcode == Opcode::store) {
            const auto next = std::find_if(at + 1, instructions.end(), does_work);
            if (memory_.access_pair(*at, *next)) {
                at = next;
                continue;
            }
        }
        encode(*at);
    }
}

void Encoder::encode(const Instruction& instruction) {
    switch (instruction.opcode) {
        case Opcode::copy:
            return assembler_.move(instruction.type, instruction.def, instruction.uses[0]);
        case Opcode::constant:
            return assembler_.move_immediate(instruction.type, instruction.def,
                                             instruction.immediate);
        case Opcode::address: return memory_.address(instruction);
        case Opcode::load:
        case Opcode::store: return memory_.access(instruction);
        case Opcode::nop: return;
        case Opcode::call:
            if (instruction.anchor != Anchor::none)
                return assembler_.call(SymbolId(instruction.reference));
            return assembler_.emit(Inst::kIdBlr, {named(instruction.uses[1])});
        case Opcode::jump: return jump_to(function_->successors(block_)[0]);
        case Opcode::switch_on:
            return encode_switch(assembler_, instruction,
                                 function_->switches[instruction.reference],
                                 function_->successors(block_), tables_);
        case Opcode::ret: return frame_.epilogue();
        case Opcode::trap: return assembler_.trap();
        case Opcode::debug_trap: return assembler_.emit(Inst::kIdBrk, {Imm(breakpoint_number)});
        case Opcode::frame_address:
            return assembler_.move(Type::i64, instruction.def, frame_pointer);
        default: return encode_own(instruction);
    }
}

void Encoder::encode_own(const Instruction& instruction) {
    const auto [first, second, third] = instruction.uses;
    const Type type = instruction.type;
    switch (static_cast<A64>(instruction.opcode)) {
        case A64::plain: return plain(instruction);
        case A64::conditional: return conditional(instruction);
        case A64::modified: return modified(instruction);
        case A64::bit_field:
            return assembler_.emit(instruction.reference,
                                   {named(instruction.def, type), named(first, type),
                                    Imm(instruction.immediate), Imm(instruction.displacement)});
        case A64::load_signed: return memory_.access(instruction);
        case A64::branch_if:
        case A64::branch_if_zero: return branch(instruction);
        case A64::fail_if:
            failures_.emplace_back(assembler_.make_label(), &instruction);
            return assembler_.jump_if(static_cast<Flag>(instruction.detail),
                                      failures_.back().first);
        case A64::trap_if_zero: {
            const Label fine = assembler_.make_label();
            assembler_.jump_if_zero(false, type, first, fine);
            assembler_.trap();
            return assembler_.bind(fine);
        }
        case A64::widen: return widen(instruction);
        case A64::blend:
            assembler_.move(type, instruction.def, first);
            return assembler_.emit(Inst::kIdBsl_v,
                                   {named(instruction.def, Type::i8x16), named(second, Type::i8x16),
                                    named(third, Type::i8x16)});
        case A64::lane: return lane(instruction);
        case A64::lane_numbers: return encode_lane_numbers(assembler_, instruction);
        case A64::atomic: return encode_atomic(assembler_, instruction);
        case A64::thread_address: return encode_thread_address(assembler_, instruction);
    }
}

void Encoder::plain(const Instruction& instruction) {
    std::array<AsmOperand, 5> operands;
    size_t count = 0;
    if (instruction.def) operands[count++] = named(instruction.def, instruction.type);
    for (const Reg use : instruction.uses) {
        if (use) operands[count++] = named(use, static_cast<Type>(instruction.detail));
    }
    if (instruction.has_immediate) operands[count++] = Imm(instruction.immediate);
    assembler_.emit(instruction.reference, std::span(operands).first(count));
}

void Encoder::conditional(const Instruction& instruction) {
    std::vector<AsmOperand> operands = {named(instruction.def, instruction.type)};
    for (const Reg use : instruction.uses) {
        if (use) operands.push_back(named(use, instruction.type));
    }
    assembler_.emit_conditional(instruction.reference, std::move(operands),
                                static_cast<Flag>(instruction.detail));
}

void Encoder::modified(const Instruction& instruction) {
    const Type type = instruction.type;
    assembler_.emit_modified(instruction.reference,
                             {named(instruction.def, type), named(instruction.uses[0], type),
                              named(instruction.uses[1], type)},
                             static_cast<Modifier>(instruction.detail), instruction.shift);
}

void Encoder::widen(const Instruction& instruction) {
    const a64::Vec source = named(instruction.uses[0], Type::i8x16).as<a64::Vec>();
    const std::array<AsmOperand, 3> halves = {source.b8(), source.h4(), source.s2()};
    const Type lane = lane_of(mask_of(static_cast<Type>(instruction.detail)));
    assembler_.emit(instruction.reference,
                    {named(instruction.def, instruction.type), halves[static_cast<size_t>(lane)]});
}

void Encoder::lane(const Instruction& instruction) {
    const a64::Vec source = named(instruction.uses[0], Type::i8x16).as<a64::Vec>();
    const bool is_wide = size_of(lane_of(instruction.type)) == 8;
    assembler_.emit(instruction.reference, {named(instruction.def, instruction.type),
                                            is_wide ? source.d(0) : source.s(0)});
}

void Encoder::branch(const Instruction& instruction) {
    const std::span<const BlockId> targets = function_->successors(block_);
    const bool is_inverted = function_->is_better_inverted(block_, next_block_);
    const Label taken(targets[is_inverted ? 1 : 0].index());
    const bool on_zero = (instruction.detail == 0) != is_inverted;
    if (static_cast<A64>(instruction.opcode) == A64::branch_if) {
        const auto flag = static_cast<Flag>(instruction.detail);
        assembler_.jump_if(is_inverted ? inverse(flag) : flag, taken);
    } else if (instruction.has_immediate) {
        assembler_.jump_if_bit(!on_zero, instruction.uses[0],
                               static_cast<unsigned>(instruction.immediate), taken);
    } else {
        assembler_.jump_if_zero(on_zero, instruction.type, instruction.uses[0], taken);
    }
    jump_to(targets[is_inverted ? 0 : 1]);
}

void Encoder::jump_to(BlockId target) {
    if (target != next_block_) assembler_.jump(Label(target.index()));
}

// Two operands wait in the scratch registers, so that none is overwritten before it is read.
void Encoder::failure_path(const Instruction& check) {
    const std::array<Reg, 3> stops = {address_scratch, scratch, x(2)};
    for (size_t i = 0; i < stops.size(); ++i) {
        if (check.uses[i]) assembler_.move(Type::i64, stops[i], check.uses[i]);
    }
    for (unsigned i = 0; i < stops.size(); ++i) {
        if (check.uses[i]) assembler_.move(Type::i64, x(i), stops[i]);
    }
    for (const Instruction& instruction : function_->failure_path_of(check)) encode(instruction);
}

}  // namespace bc::arm64
