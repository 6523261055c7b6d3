#include "backend-x64/select.h"

#include "backend-x64/operands.h"
#include "ir/machine/select_calls.h"

namespace bc::x64 {
namespace {

void select_load(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const Address address = match_address(selection, node.left(), node.immediate);
    selection.emit(Opcode::load, node.type, selection.def(id)).at(address);
}

bool is_storable_immediate(const Node& value) {
    return value.op == Op::constant && !is_vector(value.type) && fits_signed(value.immediate, 32);
}

void select_store(Selection& selection, const Node& node) {
    if (select_update(selection, node)) return;
    const Node& value = selection[node.right()];
    const Address address = match_address(selection, node.left(), node.immediate);
    if (is_storable_immediate(value)) {
        selection.emit(Opcode::store, integer_of_size(size_of(value.type)))
            .at(address)
            .with_immediate(value.immediate);
    } else {
        selection.emit(Opcode::store, value.type, {}, selection.use(node.right())).at(address);
    }
}

// An ordinary load is sequentially consistent, as long as every store is an exchange.
void select_atomic(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    const Address address = match_address(selection, node.left(), 0);
    if (node.op == Op::atomic_load) {
        selection.emit(Opcode::load, node.type, selection.def(id)).at(address);
    } else if (node.op == Op::atomic_compare_swap) {
        const Reg desired = selection.use(node.in[2]);
        selection.copy(rax, node.right());
        selection.fix(emit(selection, X64::compare_exchange, node.type, {}, desired).at(address),
                      {rax}, {rax});
        selection.copy(node.type, selection.def(id), rax);
    } else {
        const Type type = selection[node.right()].type;
        const Reg old = node.type == type ? selection.def(id) : selection.temporary(type);
        emit(selection, node.op == Op::atomic_add ? X64::exchange_add : X64::exchange, type, old,
             selection.use(node.right()))
            .at(address)
            .overlap = Overlap::only_first;
    }
}

void select_unary(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    emit(selection, X64::unary, node.type, selection.def(id), selection.use(node.left()),
         node.op == Op::neg ? Unary::neg : Unary::bit_not)
        .overlap = Overlap::prefer_first;
}

void select_check(Selection& selection, const Node& node) {
    const Flag flag = select_condition(selection, selection.graph().inputs(node)[0]);
    emit_check(selection, static_cast<Opcode>(X64::fail_if), node).detail =
        static_cast<uint8_t>(flag);
}

}  // namespace

void select(Selection& selection, NodeId id) {
    const Node& node = selection[id];
    if (node.op == Op::load) return select_load(selection, id);
    if (is_vector(node.type) || node.op == Op::first_lane) return select_vector(selection, id);
    if (is_division(node.op)) return select_divide(selection, id);
    if (is_shift(node.op)) return select_shift(selection, id);
    if (is_atomic(node.op)) return select_atomic(selection, id);
    switch (node.op) {
        case Op::store: return select_store(selection, node);
        case Op::add:
        case Op::sub:
        case Op::bit_and:
        case Op::bit_or:
        case Op::bit_xor: return select_alu(selection, id);
        case Op::mul:
        case Op::smul_high:
        case Op::umul_high: return select_multiply(selection, id);
        case Op::neg:
        case Op::bit_not: return select_unary(selection, id);
        case Op::zero_extend:
        case Op::sign_extend: return select_extend(selection, id);
        case Op::compare: return select_compare(selection, id);
        case Op::select: return select_choice(selection, id);
        case Op::branch:
            emit(selection, X64::branch_if, Type::none, {}, {},
                 select_condition(selection, node.left()));
            return;
        case Op::fail_if: return select_check(selection, node);
        case Op::thread_address:
            return select_thread_address(selection, static_cast<Opcode>(X64::thread_address), id);
        default: return select_float(selection, id);
    }
}

bool is_free_operand(const Graph& graph, const Node& user, NodeId leaf) {
    const Node& node = graph[leaf];
    if (node.op == Op::slot || user.op == Op::fail_if) return true;
    if (user.op == Op::bit_and && node.type == Type::i64 && node.immediate == UINT32_MAX)
        return true;
    // A symbol cannot have an index added to it.
    if (node.op == Op::symbol) return user.op != Op::add || graph.constant_of(user.right());
    if (user.op == Op::store && is_storable_immediate(node)) return true;
    if (is_vector(node.type)) return is_shift(user.op) && leaf == user.right();
    if (is_float(node.type)) return user.op == Op::call || user.op == Op::jump;
    const bool takes_no_immediate =
        user.op == Op::select || user.op == Op::smul_high || user.op == Op::umul_high;
    return fits_signed(node.immediate, 32) && !takes_no_immediate;
}

}  // namespace bc::x64
