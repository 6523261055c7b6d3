#include "ir/opt/rules_memory.h"

#include <bit>

namespace bc::ir {
namespace {

// In bytes. A longer copy or fill would be a call again, and its slot could not be promoted.
constexpr int64_t max_expanded_size = 256;

void absorb_constant(const Algebra& algebra, NodeId& address, int64_t& offset) {
    const std::optional<int64_t> term = algebra.constant_in(address, Op::add);
    if (!term || !fits_signed(*term, 32) || !fits_signed(offset, 32)) return;
    offset += *term;
    address = algebra[address].left();
}

// The f32 whose bits these are, in the low half of an i64.
NodeId float_within(const Algebra& algebra, NodeId bits) {
    const Node extended = algebra[bits];
    if (extended.op != Op::zero_extend || algebra.op_of(extended.left()) != Op::bitcast) return {};
    return algebra[extended.left()].left();
}

// Two floats that were only packed to be passed are stored one by one.
bool store_float_pair(Algebra& algebra, Writer& out, NodeId address, const Node& packed,
                      int64_t offset) {
    if (packed.op != Op::bit_or) return false;
    for (const size_t side : {0U, 1U}) {
        if (algebra.constant_in(packed.in[side], Op::shl) != 32) continue;
        const NodeId low = float_within(algebra, packed.in[1 - side]);
        const NodeId high = float_within(algebra, algebra[packed.in[side]].left());
        if (!low || !high) return false;
        out.store(address, low, offset);
        out.store(address, high, offset + 4);
        return true;
    }
    return false;
}

}  // namespace

NodeId make_load(Algebra& algebra, Writer& out, const ProgramFacts& program, Type type,
                 NodeId address, int64_t offset) {
    absorb_constant(algebra, address, offset);
    const Node base = algebra[address];
    if (base.op != Op::symbol) return out.load(type, address, offset);
    const std::optional<KnownValue> known = read_constant(program[base.symbol()], offset, type);
    if (!known) return out.load(type, address, offset);
    if (!known->symbol) return algebra.constant(type, known->bits);
    return algebra.binary(Op::add, algebra.symbol(known->symbol), known->bits);
}

void make_store(Algebra& algebra, Writer& out, NodeId address, NodeId value, int64_t offset) {
    absorb_constant(algebra, address, offset);
    if (algebra.op_of(value) == Op::bitcast) value = algebra[value].left();
    if (!store_float_pair(algebra, out, address, algebra[value], offset)) {
        out.store(address, value, offset);
    }
}

void make_copy(Algebra& algebra, Writer& out, const ProgramFacts& program, NodeId to, NodeId from,
               int64_t size) {
    if (to == from) return;
    const auto bytes = static_cast<uint64_t>(size);
    if (bytes <= 8 && std::has_single_bit(bytes)) {
        const NodeId value = make_load(algebra, out, program, integer_of_size(bytes), from, 0);
        return make_store(algebra, out, to, value, 0);
    }
    out.append_immediate(Op::copy, Type::none, size, to, from);
}

bool expand_memory_call(Algebra& algebra, Writer& out, const ProgramFacts& program,
                        CFunction callee, std::span<const NodeId> arguments) {
    const int64_t size = algebra.constant_of(arguments[2]).value_or(0);
    if (size <= 0 || size > max_expanded_size) return false;
    if (callee == CFunction::memcpy && algebra.type_of(arguments[1]) == Type::i64) {
        make_copy(algebra, out, program, arguments[0], arguments[1], size);
        return true;
    }
    if (callee != CFunction::memset || algebra.constant_of(arguments[1]) != 0) return false;
    out.append_immediate(Op::zero, Type::none, size, arguments[0]);
    return true;
}

}  // namespace bc::ir
