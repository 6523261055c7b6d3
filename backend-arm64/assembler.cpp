#include "backend-arm64/assembler.h"

#include <asmjit/arm/a64utils.h>
#include <fmt/core.h>

#include <bit>
#include <cstring>

#include "support/bits.h"
#include "support/error.h"

namespace bc::arm64 {
namespace {

namespace a64 = asmjit::a64;

uint32_t number_of(Reg reg) {
    return reg.index() % first_float_register;
}

a64::GpX wide(Reg reg) {
    return reg == stack_pointer ? a64::sp : reg == zero_register ? a64::xzr : a64::x(reg.index());
}

// asmjit numbers the conditions from two.
uint32_t code_of(Flag flag) {
    return static_cast<uint32_t>(flag) - static_cast<uint32_t>(Flag::kEQ);
}

std::string_view name_of(Flag flag) {
    return std::string_view("eqnehslomiplvsvchilsgeltgtle").substr(2 * code_of(flag), 2);
}

std::string_view name_of(Modifier modifier) {
    constexpr std::array<std::string_view, 14> names = {"lsl",  "lsr",  "asr",  "ror",  "rrx",
                                                        "msl",  "uxtb", "uxth", "uxtw", "uxtx",
                                                        "sxtb", "sxth", "sxtw", "sxtx"};
    return names[static_cast<size_t>(modifier)];
}

}  // namespace

AsmOperand named(Reg reg, Type type) {
    const a64::VecV vector = a64::v(number_of(reg));
    if (type == Type::i64) return wide(reg);
    if (is_integer(type)) return wide(reg).w();
    if (type == Type::f32) return vector.s();
    if (type == Type::f64) return vector.d();
    const std::array arrangements = {vector.b16(), vector.h8(), vector.s4(), vector.d2()};
    return arrangements[static_cast<size_t>(lane_of(mask_of(type)))];
}

a64::Mem memory(Reg base, int32_t offset) {
    return a64::ptr(wide(base), offset);
}

Assembler::Assembler(bool keeps_listing) : keeps_listing_(keeps_listing) {
    holder_.init(asmjit::Environment(asmjit::Arch::kAArch64));
    holder_.attach(&encoder_);
}

void Assembler::begin(Code& code, size_t block_count, bool is_far) {
    code_ = &code;
    start_ = code.size();
    is_far_ = is_far;
    labels_.assign(block_count, 0);
    fixups_.clear();
    listing_.clear();
}

bool Assembler::finish() {
    for (const Fixup& fixup : fixups_) {
        const int64_t words = (int64_t{labels_[fixup.target]} - fixup.offset) / 4;
        if (!fits_signed(words, fixup.bits)) return false;
        const uint64_t field = zero_extend(static_cast<uint64_t>(words), fixup.bits);
        code_->patch(
            start_ + fixup.offset,
            fixup.word | static_cast<uint32_t>(field << (fixup.bits == word::jump_reach ? 0 : 5)));
        if (keeps_listing_) listing_.set_target(fixup.offset, labels_[fixup.target]);
    }
    return true;
}

void Assembler::put(uint32_t word) {
    code_->reserve(sizeof word);
    code_->put(word);
}

std::string Assembler::spell(uint32_t id, std::span<const AsmOperand> operands) const {
    asmjit::StringTmp<64> text;
    asmjit::Formatter::formatInstruction(text, asmjit::FormatFlags::kNone, &encoder_,
                                         asmjit::Arch::kAArch64, asmjit::BaseInst(id),
                                         operands.data(), operands.size());
    std::string line = text.data();
    // asmjit leaves out how an index is extended, unless it is also shifted.
    if (operands.back().isMem()) {
        const auto& place = operands.back().as<a64::Mem>();
        const auto modifier = static_cast<Modifier>(place.predicate());
        if (place.hasIndex() && !place.hasShift() && modifier != Modifier::kLSL) {
            line.insert(line.size() - 1, fmt::format(" {}", name_of(modifier)));
        }
    }
    return line;
}

// asmjit's buffer only ever holds the one instruction.
void Assembler::encode(uint32_t id, std::span<const AsmOperand> operands) {
    encoder_.setOffset(0);
    if (encoder_.emitOpArray(id, operands.data(), operands.size()) != asmjit::kErrorOk ||
        encoder_.offset() != sizeof(uint32_t)) {
        internal_error(fmt::format("cannot encode `{}`", spell(id, operands)));
    }
    uint32_t word = 0;
    std::memcpy(&word, encoder_.bufferData(), sizeof word);
    put(word);
}

void Assembler::emit(uint32_t id, std::span<const AsmOperand> operands) {
    encode(id, operands);
    if (keeps_listing_) listing_.add(spell(id, operands));
}

void Assembler::emit_conditional(uint32_t id, std::vector<AsmOperand> operands, Flag flag) {
    if (keeps_listing_) listing_.add(fmt::format("{}, {}", spell(id, operands), name_of(flag)));
    operands.emplace_back(Imm(static_cast<uint32_t>(flag)));
    encode(id, operands);
}

void Assembler::emit_modified(uint32_t id, std::vector<AsmOperand> operands, Modifier modifier,
                              unsigned amount) {
    if (keeps_listing_) {
        std::vector<AsmOperand> shown = operands;
        const bool is_narrow = modifier >= Modifier::kUXTB && modifier != Modifier::kUXTX;
        if (is_narrow) shown.back() = shown.back().as<a64::Gp>().w();
        listing_.add(fmt::format("{}, {} {}", spell(id, shown), name_of(modifier), amount));
    }
    operands.emplace_back(Imm(a64::Shift(modifier, amount)));
    encode(id, operands);
}

void Assembler::raw(uint32_t word, std::string_view text) {
    put(word);
    if (keeps_listing_) listing_.add(std::string(text));
}

void Assembler::move(Type type, Reg to, Reg from) {
    if (to == from) return;
    const Type whole = is_integer(type) ? Type::i64 : Type::i8x16;
    emit(is_integer(type) ? Inst::kIdMov : Inst::kIdMov_v, {named(to, whole), named(from, whole)});
}

// Sixteen bits at a time, over a background of zeros or of ones.
void Assembler::move_integer(Type type, Reg to, uint64_t bits) {
    const unsigned width = type == Type::i64 ? 64 : 32;
    bits = zero_extend(bits, width);
    const auto chunk = [&](unsigned at) { return static_cast<uint16_t>(bits >> at); };
    unsigned zeros = 0;
    unsigned ones = 0;
    for (unsigned at = 0; at < width; at += 16) {
        zeros += chunk(at) == 0 ? 16 : 0;
        ones += chunk(at) == UINT16_MAX ? 16 : 0;
    }
    if (std::max(zeros, ones) + 16 < width && a64::Utils::isLogicalImm(bits, width)) {
        return emit(Inst::kIdOrr, {named(to, type), named(zero_register, type), Imm(bits)});
    }
    const uint16_t background = ones > zeros ? UINT16_MAX : 0;
    bool is_first = true;
    for (unsigned at = width; at != 0;) {
        at -= 16;
        if (chunk(at) == background && (at != 0 || !is_first)) continue;
        const uint32_t id = !is_first         ? Inst::kIdMovk
                            : background == 0 ? Inst::kIdMovz
                                              : Inst::kIdMovn;
        const Imm value(is_first ? chunk(at) ^ background : chunk(at));
        if (at == 0) {
            emit(id, {named(to, type), value});
        } else {
            emit_modified(id, {named(to, type), value}, Modifier::kLSL, at);
        }
        is_first = false;
    }
}

void Assembler::move_immediate(Type type, Reg to, int64_t bits) {
    if (is_integer(type)) return move_integer(type, to, static_cast<uint64_t>(bits));
    if (bits == 0) return emit(Inst::kIdMovi_v, {named(to, Type::i8x16), Imm(0)});
    if (is_float(type)) {
        const double value = type == Type::f64 ? std::bit_cast<double>(bits)
                                               : std::bit_cast<float>(static_cast<int32_t>(bits));
        if (a64::Utils::isFP64Imm8(value)) {
            const uint32_t field = a64::Utils::encodeFP64ToImm8(value) << 13 | number_of(to);
            return raw(
                (type == Type::f64 ? word::fmov_double : word::fmov_single) | field,
                fmt::format("fmov {}{}, {}", type == Type::f64 ? 'd' : 's', number_of(to), value));
        }
    }
    const Type integer = integer_of_size(size_of(lane_of(type)));
    move_integer(integer, address_scratch, static_cast<uint64_t>(bits));
    emit(is_vector(type) ? Inst::kIdDup_v : Inst::kIdFmov_v,
         {named(to, type), named(address_scratch, integer)});
}

// Twelve bits at a time, or by way of a register where two such steps do not reach.
void Assembler::add_immediate(Reg to, Reg from, int64_t value) {
    const uint32_t id = value < 0 ? Inst::kIdSub : Inst::kIdAdd;
    const int64_t amount = std::abs(value);
    if (amount > 0xff'ffff && from != address_scratch) {
        move_integer(Type::i64, address_scratch, static_cast<uint64_t>(amount));
        return emit_modified(id, {named(to), named(from), named(address_scratch)}, Modifier::kUXTX,
                             0);
    }
    for (int64_t left = amount; left != 0;) {
        const int64_t part = left > 0xfff ? std::min<int64_t>(left, 0xfff000) & 0xfff000 : left;
        emit(id, {named(to), named(std::exchange(from, to)), Imm(part)});
        left -= part;
    }
    if (to != from) emit(Inst::kIdAdd, {named(to), named(from), Imm(0)});
}

void Assembler::relocated(uint32_t word, objfile::RelocationKind kind, SymbolId symbol,
                          std::string_view text) {
    code_->refer({code_->size(), symbol, 0, static_cast<uint8_t>(kind)});
    raw(word, text);
}

void Assembler::symbol_address(Reg to, SymbolId symbol, const SymbolAccess& access) {
    const uint32_t n = number_of(to);
    const auto text = [&](std::string_view pattern) {
        return keeps_listing_ ? fmt::format(fmt::runtime(pattern), n, access.name) : std::string();
    };
    relocated(word::adrp | n, access.page, symbol, text("adrp x{0}, {{}}@{1}page"));
    relocated((access.loads ? word::ldr : word::add) | word::registers(n, n), access.low, symbol,
              text(access.loads ? "ldr x{0}, [x{0}, {{}}@{1}pageoff]"
                                : "add x{0}, x{0}, {{}}@{1}pageoff"));
}

void Assembler::call(SymbolId symbol) {
    relocated(word::bl, objfile::RelocationKind::arm64_call, symbol, "bl {}");
}

void Assembler::branch(uint32_t word, unsigned bits, Label target, std::string_view text) {
    fixups_.push_back({offset(), word, bits, target});
    raw(word, text);
}

void Assembler::label_address(Reg to, Label label) {
    branch(word::adr | number_of(to), word::branch_reach, label,
           fmt::format("adr x{}, ", number_of(to)));
}

template <typename Write>
void Assembler::conditional_branch(Label target, Write write) {
    if (!is_far_) return write(false, target);
    const Label not_taken = make_label();
    write(true, not_taken);
    jump(target);
    bind(not_taken);
}

void Assembler::jump_if(Flag flag, Label target) {
    conditional_branch(target, [&](bool is_inverted, Label near) {
        const Flag asked = is_inverted ? inverse(flag) : flag;
        branch(word::b_if | code_of(asked), word::branch_reach, near,
               keeps_listing_ ? fmt::format("b.{} ", name_of(asked)) : "");
    });
}

void Assembler::jump_if_zero(bool is_zero, Type type, Reg reg, Label target) {
    conditional_branch(target, [&](bool is_inverted, Label near) {
        const bool on_zero = is_zero != is_inverted;
        const bool is_wide = type == Type::i64;
        branch((on_zero ? word::cbz : word::cbnz) | (is_wide ? 1U << 31 : 0) | number_of(reg),
               word::branch_reach, near,
               keeps_listing_ ? fmt::format("cb{}z {}{}, ", on_zero ? "" : "n", is_wide ? 'x' : 'w',
                                            number_of(reg))
                              : "");
    });
}

void Assembler::jump_if_bit(bool is_set, Reg reg, unsigned bit, Label target) {
    conditional_branch(target, [&](bool is_inverted, Label near) {
        const bool on_zero = is_set == is_inverted;
        branch(
            (on_zero ? word::tbz : word::tbnz) | bit / 32 << 31 | bit % 32 << 19 | number_of(reg),
            word::bit_test_reach, near,
            keeps_listing_ ? fmt::format("tb{}z x{}, {}, ", on_zero ? "" : "n", number_of(reg), bit)
                           : "");
    });
}

}  // namespace bc::arm64
