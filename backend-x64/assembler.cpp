#include "backend-x64/assembler.h"

#include <algorithm>
#include <cstring>

#include "support/bits.h"

namespace bc::x64 {
namespace {

// Searching further back for an equal literal would be quadratic.
constexpr size_t literal_memory = 16;

unsigned low_bits(Reg reg) {
    return reg.index() & 7U;
}

unsigned high_bit(Reg reg) {
    return reg ? reg.index() >> 3 & 1U : 0;
}

// REX's R, X and B.
unsigned extension_bits(Reg reg, const Rm& rm) {
    return high_bit(reg) << 2 | high_bit(rm.index) << 1 | high_bit(rm.base);
}

// Without REX, these would be ah, ch, dh and bh.
bool needs_rex_as_byte(Reg reg) {
    return reg.index() - 4 < 4;
}

void put(uint8_t*& out, unsigned byte) {
    *out++ = static_cast<uint8_t>(byte);
}

// Writes all four bytes, and keeps `size` of them.
void put_sized(uint8_t*& out, int32_t value, unsigned size) {
    std::memcpy(out, &value, sizeof value);
    out += size;
}

unsigned vex_number_of(uint8_t prefix) {
    switch (prefix) {
        case 0x66: return 1;
        case 0xf3: return 2;
        case 0xf2: return 3;
        default: return 0;
    }
}

// That of ss, sd, ps or pd.
uint8_t prefix_for(Type type) {
    if (is_float(type)) return type == Type::f32 ? 0xf3 : 0xf2;
    return lane_of(type) == Type::f32 ? 0 : 0x66;
}

}  // namespace

void Assembler::begin(Code& code, size_t block_count) {
    code_ = &code;
    labels_.assign(block_count, unbound);
    fixups_.clear();
    literals_.clear();
    jump_count_ = 0;
}

void Assembler::finish() {
    for (const Literal& literal : literals_) {
        reserve();
        while (offset() % literal.size != 0) byte(opcode::int3);
        bind(literal.label);
        std::memcpy(code_->cursor(), literal.bytes.data(), literal.bytes.size());
        code_->advance_to(code_->cursor() + literal.size);
    }
    for (const Fixup& fixup : fixups_) {
        const uint32_t distance = labels_[fixup.target] - fixup.origin;
        if (fixup.is_jump && fixup.origin == fixup.offset + 1) {
            code_->patch(fixup.offset, static_cast<uint8_t>(distance));
        } else {
            code_->patch(fixup.offset, distance);
        }
    }
}

// Padding can grow as code shrinks, so a short jump may have to be made long again, for good.
bool Assembler::resize_jumps() {
    const bool is_first = jump_sizes_.empty();
    jump_sizes_.resize(jump_count_);
    bool changed = false;
    auto size = jump_sizes_.begin();
    for (const Fixup& fixup : fixups_) {
        if (!fixup.is_jump) continue;
        const bool fits = fits_signed(int64_t{labels_[fixup.target]} - fixup.origin, 8);
        if (fits ? is_first : *size == JumpSize::fits_a_byte) {
            *size = fits ? JumpSize::fits_a_byte : JumpSize::needs_four;
            changed = true;
        }
        ++size;
    }
    return changed;
}

// ModRM is mode << 6 | reg << 3 | base, and SIB is shift << 6 | index << 3 | base.
inline uint8_t* Assembler::put_operands(uint8_t* out, Reg reg, const Rm& rm, Immediate immediate) {
    const unsigned field = low_bits(reg) << 3;
    if (rm.kind == Rm::Kind::direct) {
        put(out, 0xc0 | field | low_bits(rm.base));
    } else if (rm.kind == Rm::Kind::memory) {
        // A base of 5 without a displacement means no base, and one of 4 that a SIB byte follows.
        const unsigned base = rm.base ? low_bits(rm.base) : 5;
        unsigned size = fits_signed(rm.displacement, 8) ? 1 : 4;
        if (rm.displacement == 0 && base != 5) size = 0;
        const unsigned mode = rm.base ? std::min(size, 2U) << 6 : 0;
        if (rm.index || base == 4 || !rm.base) {
            put(out, mode | field | 4);
            put(out, unsigned{rm.shift} << 6 | (rm.index ? low_bits(rm.index) : 4) << 3 | base);
        } else {
            put(out, mode | field | base);
        }
        put_sized(out, rm.displacement, rm.base ? size : 4);
    } else {
        put(out, field | 5);
        put_sized(out, 0, 4);
        put_relative(out, rm, immediate);
    }
    put_sized(out, immediate.value, immediate.size);
    return out;
}

// The distance counts from the end of the instruction.
void Assembler::put_relative(uint8_t* out, const Rm& rm, Immediate immediate) {
    code_->advance_to(out);
    if (rm.kind == Rm::Kind::label) {
        fixups_.push_back({offset() - 4, offset() + immediate.size, Label(rm.reference), false});
    } else {
        relocate(rm.relocation, SymbolId(rm.reference), rm.displacement - 4 - immediate.size);
    }
}

void Assembler::relocate(objfile::RelocationKind kind, SymbolId symbol, int32_t addend) {
    code_->refer({offset() - 4, symbol, addend, static_cast<uint8_t>(kind)});
}

void Assembler::general(unsigned operation, Type type, Reg reg, const Rm& rm, Immediate immediate) {
    uint8_t* out = code_->cursor();
    unsigned rex = (type == Type::i64 ? 8 : 0) | extension_bits(reg, rm);
    if (type < Type::i32) {
        const bool rm_needs_rex = rm.kind == Rm::Kind::direct && needs_rex_as_byte(rm.base);
        const bool reg_is_byte = operation != opcode::movzx_byte;
        if (type == Type::i16) {
            put(out, opcode::operand_size);
        } else if (rm_needs_rex || (reg_is_byte && needs_rex_as_byte(reg))) {
            rex |= opcode::rex;
        }
    }
    // Optional bytes are written and then kept or not, which spares a branch that guesses badly.
    *out = static_cast<uint8_t>(opcode::rex | rex);
    out += rex != 0 ? 1 : 0;
    *out = opcode::escape;
    out += operation >> 8;
    put(out, operation);
    code_->advance_to(put_operands(out, reg, rm, immediate));
}

void Assembler::sse(SseForm form, Type type, Reg reg, Reg source, const Rm& rm,
                    Immediate immediate) {
    if (form.prefix == by_type) form.prefix = prefix_for(type);
    if (has_avx_) return vex(form, size_of(type) == 32, reg, source, rm, immediate);
    uint8_t* out = code_->cursor();
    if (form.prefix != 0) put(out, form.prefix);
    const unsigned rex = (form.is_wide() ? 8 : 0) | extension_bits(reg, rm);
    if (rex != 0) put(out, opcode::rex | rex);
    put(out, opcode::escape);
    if (form.opcode > 0xff) put(out, form.opcode >> 8U);
    put(out, form.opcode);
    code_->advance_to(put_operands(out, reg, rm, immediate));
}

// The short form has no room for W, X, B or the longer escapes. Both store registers inverted.
void Assembler::vex(SseForm form, bool is_256, Reg reg, Reg source, const Rm& rm,
                    Immediate immediate) {
    const unsigned escape = form.opcode >> 8U;
    const unsigned map = escape == 0 ? 1 : escape == 0x38 ? 2 : 3;
    const unsigned last =
        (source ? ~source.index() & 15U : 15U) << 3 | (is_256 ? 4 : 0) | vex_number_of(form.prefix);
    const unsigned inverted = ~extension_bits(reg, rm) & 7U;
    uint8_t* out = code_->cursor();
    if (map == 1 && !form.is_wide() && (inverted & 3U) == 3) {
        put(out, opcode::short_vex);
        put(out, (inverted & 4U) << 5 | last);
    } else {
        put(out, opcode::long_vex);
        put(out, inverted << 5 | map);
        put(out, (form.is_wide() ? 0x80 : 0) | last);
    }
    put(out, form.opcode);
    code_->advance_to(put_operands(out, reg, rm, immediate));
}

void Assembler::move(Type type, Reg to, const Rm& from) {
    if (from.is(to)) return;
    if (is_integer(type)) return zero_extend(type, to, from);
    if (from.kind == Rm::Kind::direct) return sse(form_of(Sse::movaps), type, to, {}, from);
    sse(form_of(is_float(type) ? Sse::load_scalar : Sse::load_vector), type, to, {}, from);
}

void Assembler::store(Type type, const Rm& to, Reg from) {
    if (is_integer(type)) return sized(opcode::store, type, from, to);
    sse(form_of(is_float(type) ? Sse::store_scalar : Sse::store_vector), type, from, {}, to);
}

void Assembler::zero_extend(Type type, Reg to, const Rm& from) {
    if (type >= Type::i32) return general(opcode::load, type, to, from);
    if (type == Type::i8) return general(opcode::movzx_byte, type, to, from);
    general(opcode::movzx_word, Type::i32, to, from);
}

void Assembler::sign_extend(Type type, Reg to, const Rm& from) {
    constexpr std::array by_size = {opcode::movsx_byte, opcode::movsx_word, opcode::movsxd};
    general(by_size[static_cast<size_t>(type)], Type::i64, to, from);
}

void Assembler::with_register(unsigned operation, bool is_wide, Reg reg) {
    const unsigned rex = (is_wide ? 8 : 0) | high_bit(reg);
    if (rex != 0) byte(opcode::rex | rex);
    byte(operation + low_bits(reg));
}

void Assembler::move_immediate(Reg to, int64_t value) {
    if (fits_unsigned(static_cast<uint64_t>(value), 32)) {
        with_register(opcode::move_immediate, false, to);
        code_->put(static_cast<uint32_t>(value));
    } else if (fits_signed(value, 32)) {
        general(opcode::store_immediate, Type::i64, digit(0), to, {static_cast<int32_t>(value), 4});
    } else {
        with_register(opcode::move_immediate, true, to);
        code_->put(value);
    }
}

void Assembler::alu_immediate(Alu op, Type type, const Rm& to, int32_t value) {
    const bool is_short = type != Type::i8 && fits_signed(value, 8);
    const auto size = static_cast<uint8_t>(is_short ? 1 : std::min(size_of(type), 4U));
    sized(is_short ? opcode::alu_short_immediate : opcode::alu_immediate, type, digit(op), to,
          {value, size});
}

void Assembler::call(SymbolId symbol) {
    byte(opcode::call);
    code_->put(uint32_t{0});
    relocate(objfile::RelocationKind::x64_call, symbol, -4);
}

void Assembler::align(uint32_t alignment) {
    // The recommended no-ops of one to eight bytes, lowest byte first.
    constexpr std::array<uint64_t, 8> no_ops = {0x90,     0x9066,     0x1f0f,   0x401f0f,
                                                0x441f0f, 0x441f0f66, 0x801f0f, 0x841f0f};
    for (uint32_t missing = -offset() % alignment; missing != 0;) {
        const uint32_t size = std::min(missing, 8U);
        std::memcpy(code_->cursor(), &no_ops[size - 1], 8);
        code_->advance_to(code_->cursor() + size);
        missing -= size;
    }
}

void Assembler::jump(unsigned short_opcode, unsigned long_opcode, Label target) {
    const uint32_t number = jump_count_++;
    const bool is_short = jump_sizes_.empty()
                              ? labels_[target] != unbound && offset() + 2 - labels_[target] <= 128
                              : jump_sizes_[number] == JumpSize::fits_a_byte;
    const unsigned size = is_short ? 1 : 4;
    uint8_t* out = code_->cursor();
    if (!is_short && long_opcode > 0xff) put(out, opcode::escape);
    put(out, is_short ? short_opcode : long_opcode);
    code_->advance_to(out + size);
    fixups_.push_back({offset() - size, offset(), target, true});
}

void Assembler::jump_if(Flag flag, Label target) {
    if (flag == Flag::float_equal) {
        const Label unordered = make_label();
        jump_if(Flag::parity, unordered);
        jump_if(Flag::equal, target);
        bind(unordered);
    } else if (flag == Flag::float_not_equal) {
        jump_if(Flag::not_equal, target);
        jump_if(Flag::parity, target);
    } else {
        jump(opcode::short_jump_if + static_cast<unsigned>(flag),
             opcode::jump_if + static_cast<unsigned>(flag), target);
    }
}

void Assembler::distance(Label table, Label target) {
    reserve();
    fixups_.push_back({offset(), labels_[table], target, false});
    code_->put(uint32_t{0});
}

Rm Assembler::literal(std::span<const uint8_t> bytes) {
    Literal wanted;
    wanted.size = static_cast<uint32_t>(bytes.size());
    std::copy(bytes.begin(), bytes.end(), wanted.bytes.begin());
    for (const Literal& known :
         std::span(literals_).last(std::min(literals_.size(), literal_memory))) {
        if (known.size == wanted.size && known.bytes == wanted.bytes) return Rm::at(known.label);
    }
    wanted.label = make_label();
    literals_.push_back(wanted);
    return Rm::at(wanted.label);
}

Rm Assembler::literal(Type type, int64_t bits) {
    // Each lane is written as eight bytes, over which the next then goes.
    std::array<uint8_t, 32 + sizeof bits> bytes{};
    for (unsigned at = 0; at < size_of(type); at += size_of(lane_of(type))) {
        std::memcpy(&bytes[at], &bits, sizeof bits);
    }
    return literal(std::span(bytes).first(size_of(type)));
}

}  // namespace bc::x64
