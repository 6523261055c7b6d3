#include "ir/machine/patterns.h"

namespace bc::ir::machine {

std::optional<Condition> match_extreme(const Graph& graph, const Node& select) {
    const Node& test = graph[select.in[0]];
    if (test.op != Op::compare ||
        (!is_less(test.condition) && !is_less(mirrored(test.condition)))) {
        return std::nullopt;
    }
    // A leaf may be held for one of its uses and not for the other.
    const auto held = [&](NodeId id) { return graph[id].op == Op::hold ? graph[id].left() : id; };
    const auto picks = [&](NodeId a, NodeId b) {
        return held(select.in[1]) == held(a) && held(select.in[2]) == held(b);
    };
    if (picks(test.left(), test.right())) return test.condition;
    if (picks(test.right(), test.left())) return mirrored(test.condition);
    return std::nullopt;
}

bool select_field_address(Selection& selection, NodeId id) {
    int64_t offset = 0;
    const Node& base = selection[selection.strip_offset(id, offset)];
    if (base.op != Op::slot && (base.op != Op::symbol || !selection.is_near(base.symbol())))
        return false;
    const Address address = selection.simple_address(id);
    selection.emit(Opcode::address, Type::i64, selection.def(id)).at(address);
    return true;
}

bool is_lanewise(Op op) {
    switch (op) {
        case Op::smul_high:
        case Op::umul_high:
        case Op::rotl:
        case Op::unsigned_to_float:
        case Op::float_to_signed:
        case Op::float_to_unsigned: return false;
        default: return info_of(op).role == Role::pure && op != Op::hold;
    }
}

}  // namespace bc::ir::machine
