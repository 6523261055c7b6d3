// Writes AArch64 instructions. asmjit encodes them, but for those that refer to a label or a
// symbol.
#pragma once

#include <asmjit/arm/a64assembler.h>

#include <initializer_list>
#include <string_view>
#include <vector>

#include "backend-arm64/instructions.h"
#include "backend-arm64/listing.h"
#include "backend-arm64/words.h"
#include "ir/machine/code.h"
#include "objfile/relocation.h"

namespace bc::arm64 {

using Label = Id<struct LabelTag>;
using AsmOperand = asmjit::Operand;
using asmjit::Imm;

// The register, by the name that it has for the type.
AsmOperand named(Reg reg, Type type = Type::i64);
asmjit::a64::Mem memory(Reg base, int32_t offset = 0);

// How the address of a symbol, or of a slot for it, is put together.
struct SymbolAccess {
    objfile::RelocationKind page;
    objfile::RelocationKind low;
    bool loads = false;
    std::string_view name;  // As an assembler would mark it.
};

class Assembler {
public:
    explicit Assembler(bool keeps_listing);

    // Starts a function, whose first labels are those of its blocks. With `is_far`, every
    // conditional branch goes by way of an unconditional one, which reaches further.
    void begin(Code& code, size_t block_count, bool is_far);
    // Resolves the labels. Gives false if a branch does not reach.
    bool finish();
    const Listing& listing() const { return listing_; }
    // From the start of the function.
    uint32_t offset() const { return code_->size() - start_; }
    bool is_far() const { return is_far_; }

    void emit(uint32_t id, std::span<const AsmOperand> operands);
    void emit(uint32_t id, std::initializer_list<AsmOperand> operands) {
        emit(id, std::span(operands.begin(), operands.size()));
    }
    void emit_conditional(uint32_t id, std::vector<AsmOperand> operands, Flag flag);
    // The last operand is named like the others, even if it is to be extended.
    void emit_modified(uint32_t id, std::vector<AsmOperand> operands, Modifier modifier,
                       unsigned amount);
    void raw(uint32_t word, std::string_view text);
    void trap() { raw(word::udf, "udf 0"); }

    // None of these changes the flags.
    void move(Type type, Reg to, Reg from);
    void move_immediate(Type type, Reg to, int64_t bits);
    // May use the address scratch register.
    void add_immediate(Reg to, Reg from, int64_t value);
    void symbol_address(Reg to, SymbolId symbol, const SymbolAccess& access);
    void call(SymbolId symbol);
    void relocated(uint32_t word, objfile::RelocationKind kind, SymbolId symbol,
                   std::string_view text);

    Label make_label() { return labels_.add(0); }
    // Gives the first of a row.
    Label make_labels(size_t count) {
        labels_.resize(labels_.size() + count);
        return Label(labels_.size() - count);
    }
    void bind(Label label) { labels_[label] = offset(); }
    void label_address(Reg to, Label label);
    void jump(Label target) { branch(word::b, word::jump_reach, target, "b "); }
    void jump_if(Flag flag, Label target);
    void jump_if_zero(bool is_zero, Type type, Reg reg, Label target);
    void jump_if_bit(bool is_set, Reg reg, unsigned bit, Label target);

private:
    struct Fixup {
        uint32_t offset = 0;
        uint32_t word = 0;
        unsigned bits = 0;
        Label target;
    };

    void put(uint32_t word);
    void encode(uint32_t id, std::span<const AsmOperand> operands);
    std::string spell(uint32_t id, std::span<const AsmOperand> operands) const;
    void branch(uint32_t word, unsigned bits, Label target, std::string_view text);
    // `write(is_inverted, target)` writes the conditional branch.
    template <typename Write>
    void conditional_branch(Label target, Write write);
    void move_integer(Type type, Reg to, uint64_t bits);

    bool keeps_listing_;
    asmjit::CodeHolder holder_;
    asmjit::a64::Assembler encoder_;
    Code* code_ = nullptr;
    uint32_t start_ = 0;
    bool is_far_ = false;
    IdVector<Label, uint32_t> labels_;
    std::vector<Fixup> fixups_;
    Listing listing_;
};

}  // namespace bc::arm64
