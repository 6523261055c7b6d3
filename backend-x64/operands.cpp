#include "backend-x64/operands.h"

#include <bit>

namespace bc::x64 {
namespace {

constexpr unsigned displacement_bits = small_offset_bits + 1;

bool is_leaf_address(const Node& node) {
    return node.op == Op::slot || node.op == Op::symbol;
}

// A sum from just before a branch is as good as local, but not one that was taken out of a loop.
bool is_at_hand(const Selection& selection, NodeId id) {
    if (selection.is_local(id)) return true;
    const Graph& graph = selection.graph();
    const BlockId block = graph[id].block;
    if (!selection.settings().optimize || graph.terminator(block).op != Op::branch) return false;
    return selection.is_local(graph[graph.successors(block)[0]].region) ||
           selection.is_local(graph[graph.successors(block)[1]].region);
}

// Takes the constant out of an index such as `i + 1`.
void move_offset_out(const Selection& selection, ScaledValue& index, int64_t& offset) {
    int64_t inner = 0;
    const NodeId stripped = selection.strip_offset(index.value, inner);
    if (!fits_signed(offset + inner * (1 << index.shift), displacement_bits)) return;
    offset += inner * (1 << index.shift);
    index.value = stripped;
}

}  // namespace

Address match_address(Selection& selection, NodeId address, int64_t offset) {
    address = selection.strip_offset(address, offset);
    const Node& sum = selection[address];
    if (sum.op != Op::add || !is_at_hand(selection, address) ||
        !fits_signed(offset, displacement_bits)) {
        return selection.simple_address(address, offset);
    }
    NodeId base = sum.left();
    ScaledValue index = match_index(selection, sum.right());
    if (index.shift == 0 && !is_leaf_address(selection[base])) {
        const ScaledValue other = match_index(selection, base);
        if (other.shift != 0 || is_leaf_address(selection[sum.right()])) {
            base = sum.right();
            index = other;
        }
    }
    if (selection.can_fold(index.value)) move_offset_out(selection, index, offset);
    base = selection.strip_offset(base, offset);

    Address matched;
    if (selection[base].op == Op::slot) {
        matched = Address::of(selection[base].slot());
    } else {
        matched.base = selection.use(base);
    }
    matched.index = selection.use(index.value);
    matched.shift = index.shift;
    return matched.plus(offset);
}

// SSE faults on a vector in memory that is not aligned; AVX does not.
bool is_memory_operand(const Selection& selection, NodeId id) {
    const Node& node = selection[id];
    if (node.op == Op::constant) return !is_integer(node.type);
    return selection.can_fold_load(id) && (!is_vector(node.type) || selection.settings().has_avx2);
}

Operand match_operand(Selection& selection, NodeId id) {
    if (!is_memory_operand(selection, id)) return Operand::in(selection.use(id));
    const Node& node = selection[id];
    if (node.op == Op::constant) return Operand::of(node.immediate);
    return {match_address(selection, node.left(), node.immediate), 0};
}

Reg emit_sse(Selection& selection, Sse sse, Type type, Reg def, Reg first, const Operand& second,
             std::optional<uint8_t> byte) {
    Instruction& instruction = emit(selection, X64::sse_binary, type, def, first, second, sse);
    if (byte) instruction.with_immediate(*byte);
    // The bitwise forms read a whole vector, even where only a scalar matters.
    instruction.accepts_memory &= is_vector(type) || form_of(sse).prefix == by_type;
    if (!selection.settings().has_avx2) {
        const bool can_swap = form_of(sse).is_commutative();
        instruction.overlap = can_swap ? Overlap::prefer_first : Overlap::only_first;
    }
    return def;
}

Reg emit_sse_unary(Selection& selection, Sse sse, Type type, Reg def, Reg source,
                   std::optional<uint8_t> byte) {
    Instruction& instruction = emit(selection, X64::sse_unary, type, def, {}, sse);
    instruction.uses[1] = source;
    if (byte) instruction.with_immediate(*byte);
    return def;
}

}  // namespace bc::x64
