#include "backend-arm64/select.h"

#include "backend-arm64/operands.h"
#include "ir/machine/select_calls.h"

namespace bc::arm64 {
namespace {

void select_store(Selection& selection, const Node& node) {
    const Node& value = selection[node.right()];
    if (!is_vector(value.type) && selection.graph().constant_of(node.right()) == 0) {
        return emit_access(selection, Opcode::store, integer_of_size(size_of(value.type)), {}, {},
                           node);
    }
    emit_access(selection, Opcode::store, value.type, {}, selection.use(node.right()), node);
}

void select_atomic(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    std::array<Reg, 3> uses = {selection.use(node.left())};
    if (node.in[1]) uses[1] = widened(selection, node.in[1], false);
    if (node.in[2]) uses[2] = selection.use(node.in[2]);
    const bool is_store = node.op == Op::atomic_store;
    emit(selection, A64::atomic, 0, is_store ? selection[node.right()].type : node.type,
         is_store ? Reg() : selection.def(id), uses, static_cast<uint8_t>(node.op))
        .overlap = Overlap::none;
}

void select_unary(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    emit(selection, node.op == Op::neg ? Inst::kIdNeg : Inst::kIdMvn, node.type, selection.def(id),
         {selection.use(node.left())});
}

}  // namespace

void select(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    if (node.op == Op::load)
        return emit_access(selection, Opcode::load, node.type, selection.def(id), {}, node);
    if (is_vector(node.type) || node.op == Op::first_lane) return select_vector(selection, id);
    if (is_division(node.op)) return select_divide(selection, id);
    if (is_shift(node.op)) return select_shift(selection, id);
    if (is_atomic(node.op)) return select_atomic(selection, id);
    switch (node.op) {
        case Op::store: return select_store(selection, node);
        case Op::add:
        case Op::sub: return select_sum(selection, id);
        case Op::bit_and:
        case Op::bit_or:
        case Op::bit_xor: return select_logic(selection, id);
        case Op::mul:
        case Op::smul_high:
        case Op::umul_high: return select_multiply(selection, id);
        case Op::neg:
        case Op::bit_not: return select_unary(selection, id);
        case Op::zero_extend:
        case Op::sign_extend: return select_extend(selection, id);
        case Op::compare: return select_compare(selection, id);
        case Op::select: return select_choice(selection, id);
        case Op::branch: return select_branch(selection, node);
        case Op::fail_if: {
            const Flag flag = select_condition(selection, selection.graph().inputs(node)[0]);
            emit_check(selection, static_cast<Opcode>(A64::fail_if), node).detail =
                static_cast<uint8_t>(flag);
            return;
        }
        case Op::thread_address:
            return select_thread_address(selection, static_cast<Opcode>(A64::thread_address), id);
        default: return select_float(selection, id);
    }
}

bool is_free_operand(const Graph& graph, const Node& user, NodeId leaf) {
    const Node& node = graph[leaf];
    if (user.op == Op::call || user.op == Op::fail_if) return true;
    if (node.op == Op::slot) return user.op != Op::add || graph.constant_of(user.right());
    if (node.op == Op::symbol) return false;
    if (is_shift(user.op) && leaf == user.right()) return true;
    if (!is_integer(node.type)) return false;
    switch (user.op) {
        case Op::add:
        case Op::compare: return is_arithmetic_immediate(magnitude(node.immediate));
        case Op::bit_and:
        case Op::bit_or:
        case Op::bit_xor: return is_logical_immediate(node.type, node.immediate);
        default: return node.immediate == 0;
    }
}

}  // namespace bc::arm64
