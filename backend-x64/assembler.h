// The byte formats of x86-64: prefixes, ModRM, VEX, labels and literals.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "backend-x64/instructions.h"
#include "backend-x64/opcodes.h"
#include "ir/machine/code.h"
#include "objfile/relocation.h"

namespace bc::x64 {

using Label = Id<struct LabelTag>;

// What ModRM's r/m field names.
struct Rm {
    enum class Kind : uint8_t { direct, memory, symbol, label };

    Kind kind = Kind::direct;
    uint8_t shift = 0;
    objfile::RelocationKind relocation = objfile::RelocationKind::relative32;
    Reg base;
    Reg index;
    int32_t displacement = 0;
    uint32_t reference = 0;

    Rm() = default;
    Rm(Reg reg) : base(reg) {}

    static Rm memory(Reg base, int32_t displacement, Reg index = {}, uint8_t shift = 0) {
        Rm rm(base);
        rm.kind = Kind::memory;
        rm.shift = shift;
        rm.index = index;
        rm.displacement = displacement;
        return rm;
    }
    static Rm relative(Kind kind, uint32_t reference, int32_t displacement = 0) {
        Rm rm;
        rm.kind = kind;
        rm.reference = reference;
        rm.displacement = displacement;
        return rm;
    }
    static Rm at(Label label) { return relative(Kind::label, label.index()); }

    bool is(Reg reg) const { return kind == Kind::direct && base == reg; }
};

struct Immediate {
    int32_t value = 0;
    uint8_t size = 0;
};

// An extension of the opcode, which takes the place of a register in ModRM.
template <typename Extension>
constexpr Reg digit(Extension extension) {
    return Reg(16 + static_cast<size_t>(extension));
}

class Assembler {
public:
    explicit Assembler(bool has_avx) : has_avx_(has_avx) {}

    // Starts a function, or another attempt at it, whose first labels are those of its blocks.
    void begin(Code& code, size_t block_count);
    // Places the literals and resolves the labels.
    void finish();
    // After `finish`: decides anew which jumps are short. If that changes anything, the function
    // must be assembled again.
    bool resize_jumps();
    void forget_jump_sizes() { jump_sizes_.clear(); }

    // Makes room for any one instruction of the machine IR.
    void reserve() { code_->reserve(256); }
    uint32_t offset() const { return code_->size(); }
    void byte(unsigned value) { code_->put(static_cast<uint8_t>(value)); }

    // `operation` is one of opcodes.h. The type picks the operand size, but not the opcode.
    void general(unsigned operation, Type type, Reg reg, const Rm& rm, Immediate immediate = {});
    // The same, for the opcodes whose lowest bit, set here, is cleared for bytes.
    void sized(unsigned operation, Type type, Reg reg, const Rm& rm, Immediate immediate = {}) {
        general(type == Type::i8 ? operation - 1 : operation, type, reg, rm, immediate);
    }
    // With AVX, `source` is the extra operand. Without, it is ignored.
    void sse(SseForm form, Type type, Reg reg, Reg source, const Rm& rm, Immediate immediate = {});
    void vex(SseForm form, bool is_256, Reg reg, Reg source, const Rm& rm,
             Immediate immediate = {});

    // These two keep the flags.
    void move(Type type, Reg to, const Rm& from);
    void move_immediate(Reg to, int64_t value);
    void store(Type type, const Rm& to, Reg from);
    void zero_extend(Type type, Reg to, const Rm& from);
    void sign_extend(Type type, Reg to, const Rm& from);
    void lea(Type type, Reg to, const Rm& address) { general(opcode::lea, type, to, address); }
    void alu(Alu op, Type type, Reg to, const Rm& from) {
        sized(opcode::alu_to_register + static_cast<unsigned>(op) * 8, type, to, from);
    }
    void alu_to_memory(Alu op, Type type, const Rm& to, Reg from) {
        sized(opcode::alu_to_memory + static_cast<unsigned>(op) * 8, type, from, to);
    }
    void unary(Unary op, Type type, const Rm& rm) { general(opcode::unary, type, digit(op), rm); }
    void test(Type type, Reg reg, const Rm& rm) { sized(opcode::test, type, reg, rm); }
    void indirect(Indirect op, const Rm& target) {
        general(opcode::indirect, Type::i32, digit(op), target);
    }
    void alu_immediate(Alu op, Type type, const Rm& to, int32_t value);
    void shift_immediate(Shift op, Type type, Reg reg, int32_t count) {
        general(opcode::shift_immediate, type, digit(op), reg, {count, 1});
    }
    void compare_floats(Type type, Reg first, const Rm& second) {
        sse(form_of(type == Type::f64 ? Sse::ucomisd : Sse::ucomiss), type, first, {}, second);
    }
    void push(Reg reg) { with_register(opcode::push, false, reg); }
    void pop(Reg reg) { with_register(opcode::pop, false, reg); }
    void call(SymbolId symbol);
    // Makes the four bytes before the cursor refer to a symbol.
    void relocate(objfile::RelocationKind kind, SymbolId symbol, int32_t addend);
    void align(uint32_t alignment);

    Label make_label() { return labels_.add(unbound); }
    void bind(Label label) { labels_[label] = offset(); }
    void jump(Label target) { jump(opcode::short_jump, opcode::jump, target); }
    void jump_if(Flag flag, Label target);
    // A table entry: the distance from `table` to `target`.
    void distance(Label table, Label target);
    // `bytes` has 4, 8, 16 or 32 of them, and gets that alignment.
    Rm literal(std::span<const uint8_t> bytes);
    // The bits of one lane, in all lanes of the type.
    Rm literal(Type type, int64_t bits);

private:
    static constexpr uint32_t unbound = UINT32_MAX;

    enum class JumpSize : uint8_t { unknown, fits_a_byte, needs_four };

    struct Fixup {
        uint32_t offset = 0;
        uint32_t origin = 0;  // The offset that the distance counts from.
        Label target;
        bool is_jump = false;
    };
    struct Literal {
        std::array<uint8_t, 32> bytes{};
        uint32_t size = 0;
        Label label;
    };

    uint8_t* put_operands(uint8_t* out, Reg reg, const Rm& rm, Immediate immediate);
    void put_relative(uint8_t* out, const Rm& rm, Immediate immediate);
    void with_register(unsigned operation, bool is_wide, Reg reg);
    void jump(unsigned short_opcode, unsigned long_opcode, Label target);

    bool has_avx_;
    Code* code_ = nullptr;
    IdVector<Label, uint32_t> labels_;
    std::vector<Fixup> fixups_;
    std::vector<Literal> literals_;
    std::vector<JumpSize> jump_sizes_;  // In the order of the jumps.
    uint32_t jump_count_ = 0;
};

}  // namespace bc::x64
