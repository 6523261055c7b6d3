#include "backend-arm64/operands.h"

#include <asmjit/arm/a64utils.h>

#include <bit>

#include "ir/machine/patterns.h"
#include "support/bits.h"

namespace bc::arm64 {
namespace {

constexpr uint8_t max_extended_shift = 4;

std::optional<Modifier> extension_of(const Selection& selection, const Node& node) {
    if (!is_extension(node.op)) return std::nullopt;
    const Modifier narrowest = node.op == Op::zero_extend ? Modifier::kUXTB : Modifier::kSXTB;
    return static_cast<Modifier>(static_cast<unsigned>(narrowest) +
                                 static_cast<unsigned>(selection[node.left()].type));
}

// An index is shifted by the size of the access or not at all, and extended only from 32 bits.
Modified match_index(const Selection& selection, NodeId id, Type type) {
    Modified index{id};
    const ScaledValue scaled = match_scaled(selection.graph(), id);
    if (scaled.shift == std::countr_zero(size_of(type)))
        index = {scaled.value, Modifier::kLSL, scaled.shift};
    const Node& node = selection[index.value];
    const std::optional<Modifier> extension = extension_of(selection, node);
    if (extension && selection[node.left()].type == Type::i32 && selection.is_local(index.value)) {
        return {node.left(), *extension, index.amount};
    }
    return index;
}

}  // namespace

Reg use_or_zero(Selection& selection, NodeId id) {
    const bool is_zero = is_integer(selection[id].type) && selection.graph().constant_of(id) == 0;
    return is_zero ? zero_register : selection.use(id);
}

Reg widened(Selection& selection, NodeId id, bool is_signed) {
    const Node& node = selection[id];
    if (node.op == Op::constant && node.type < Type::i32) {
        const uint64_t bits =
            zero_extend(static_cast<uint64_t>(node.immediate), bits_of(node.type));
        return selection.constant(Type::i32,
                                  is_signed ? node.immediate : static_cast<int64_t>(bits));
    }
    const Reg value = selection.use(id);
    if (node.type >= Type::i32 || (!is_signed && is_zero_extended(node))) return value;
    Instruction& field = emit(selection, A64::bit_field, is_signed ? Inst::kIdSbfx : Inst::kIdUbfx,
                              Type::i32, selection.temporary(Type::i32), {value}, 0);
    field.displacement = static_cast<int32_t>(bits_of(node.type));
    return field.def;
}

void emit_access(Selection& selection, Opcode opcode, Type type, Reg def, Reg value,
                 const Node& access) {
    const Node& sum = selection[access.left()];
    // An address has an index or a displacement, but not both.
    if (access.immediate != 0 || sum.op != Op::add || !selection.is_local(access.left()) ||
        selection.graph().constant_of(sum.right())) {
        const Address address = selection.simple_address(access.left(), access.immediate);
        selection.emit(opcode, type, def, value).at(address);
        return;
    }
    const bool left_is_index = match_index(selection, sum.left(), type).value != sum.left();
    const Modified index = match_index(selection, sum.in[left_is_index ? 0 : 1], type);
    const Reg base = selection.use(sum.in[left_is_index ? 1 : 0]);
    const Address address = Address::of(base, selection.use(index.value), index.amount);
    selection.emit(opcode, type, def, value).at(address).detail =
        static_cast<uint8_t>(index.modifier);
}

std::optional<Modified> match_modified(const Selection& selection, NodeId id, bool may_extend) {
    if (!selection.can_fold(id)) return std::nullopt;
    const Node& node = selection[id];
    const ScaledValue scaled = match_scaled(selection.graph(), id);
    const Node& inner = selection[scaled.value];
    const std::optional<Modifier> extension = extension_of(selection, inner);
    if (may_extend && extension && scaled.shift <= max_extended_shift &&
        selection.can_fold(scaled.value) && !selection.can_fold_load(inner.left())) {
        return Modified{inner.left(), *extension, scaled.shift};
    }
    if (scaled.value != id) return Modified{scaled.value, Modifier::kLSL, scaled.shift};
    if ((node.op != Op::lshr && node.op != Op::ashr) || node.type < Type::i32) return std::nullopt;
    const std::optional<int64_t> count = selection.graph().constant_of(node.right());
    if (!count) return std::nullopt;
    return Modified{node.left(), node.op == Op::lshr ? Modifier::kLSR : Modifier::kASR,
                    static_cast<uint8_t>(*count & (bits_of(node.type) - 1))};
}

bool is_logical_immediate(Type type, int64_t value) {
    const unsigned width = std::max(bits_of(type), 32U);
    return asmjit::a64::Utils::isLogicalImm(zero_extend(static_cast<uint64_t>(value), width),
                                            width);
}

}  // namespace bc::arm64
