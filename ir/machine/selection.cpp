#include "ir/machine/selection.h"

#include <algorithm>

#include "ir/machine/select_calls.h"
#include "support/bits.h"

namespace bc::ir::machine {
namespace {

// Nested fields make a chain of sums in a debug build.
constexpr int max_stripped_sums = 4;

}  // namespace

// Instructions are gathered in reverse, and turned round at the end.
void Selection::run(const Graph& graph) {
    graph_ = &graph;
    node_registers_.assign(graph.nodes.size(), {});
    function_.clear();
    function_.blocks.resize(graph.blocks.size());
    function_.order = graph.order;
    function_.successor_lists = graph.successor_lists;
    function_.slots = graph.slots;
    function_.needs_frame_pointer =
        settings_.keep_frame_pointer ||
        std::any_of(graph.slots.begin(), graph.slots.end(),
                    [](const Slot& slot) { return slot.alignment > 16; });
    position_ = 0;

    number_phis();
    for (size_t i = graph.order.size(); i-- > 0;) select_block(graph.order[i]);

    std::reverse(function_.instructions.begin(), function_.instructions.end());
    const auto count = static_cast<uint32_t>(function_.instructions.size());
    for (const BlockId id : graph.order) {
        MachineBlock& block = function_.blocks[id];
        block.first = count - block.first;
        block.end = count - block.end;
    }
}

void Selection::select_block(BlockId id) {
    std::vector<Instruction>& code = function_.instructions;
    const Block& source = graph()[id];
    MachineBlock& block = function_.blocks[id];
    block.first_successor = source.first_successor;
    block.successor_count = source.successor_count;
    block.end = static_cast<uint32_t>(code.size());
    block_ = id;
    for (uint32_t index = source.terminator.index() + 1; index-- > source.region.index();) {
        const NodeId node_id(index);
        const Node& node = (*this)[node_id];
        if (node.state) state_ = node.state;
        // The entry's region stands for the parameters.
        const bool is_start = index == 0;
        if (!is_wanted(node_id) && !graph().is_needed_for_effect(node) && !is_start) continue;

        if (node.position != function_.positions[position_]) {
            position_ = static_cast<uint32_t>(function_.positions.size());
            function_.positions.push_back(node.position);
        }
        const auto start = static_cast<ptrdiff_t>(code.size());
        select(node_id, node);
        std::reverse(code.begin() + start, code.end());
    }
    block.first = static_cast<uint32_t>(code.size());
}

void Selection::select(NodeId id, const Node& node) {
    function_.has_wide_vectors |= size_of(node.type) > 16;
    switch (node.op) {
        case Op::region: return select_parameters(*this);
        case Op::parameter:
        case Op::result: return;
        case Op::phi: return copy(node.type, def(id), phi_input(id));
        case Op::hold: return copy(def(id), node.left());
        case Op::call: return select_call(*this, id);
        case Op::ret: return select_return(*this, node);
        case Op::copy: return select_copy(*this, node);
        case Op::zero: return select_zero(*this, node);
        case Op::jump: return select_jump(node);
        case Op::switch_on: return select_switch(node);
        case Op::trap: emit(Opcode::trap, Type::none); return;
        case Op::debug_trap: emit(Opcode::debug_trap, Type::none); return;
        case Op::frame_address:
            function_.needs_frame_pointer = true;
            emit(Opcode::frame_address, Type::i64, def(id));
            return;
        case Op::thread_address:
            if (module_.thread_local_lookup) return select_thread_local_lookup(*this, id);
            [[fallthrough]];
        default: return backend_.select(*this, id);
    }
}

// The jumps write a register of their own, the one after the phi's, which the phi copies. So the
// copies need no order, and the allocator merges the two where it can.
void Selection::number_phis() {
    for (const BlockId block : graph().order) {
        for (const NodeId phi : graph().phis_of(block)) {
            def(phi);
            temporary((*this)[phi].type);
        }
    }
}

void Selection::select_jump(const Node& node) {
    const std::span<const NodeId> values = graph().inputs(node);
    const uint32_t first_phi = graph()[graph().successors(block_)[0]].region.index() + 1;
    for (size_t i = 0; i < values.size(); ++i) copy(phi_input(NodeId(first_phi + i)), values[i]);
    emit(Opcode::jump, Type::none);
}

void Selection::select_switch(const Node& node) {
    const Reg value = use(node.left());
    Instruction& instruction =
        emit(Opcode::switch_on, (*this)[node.left()].type, temporary(Type::i64), value);
    instruction.reference = static_cast<uint32_t>(function_.switches.size());
    function_.switches.push_back(graph().ranges(node));
}

// A truncated integer is the same register, read less widely.
Reg Selection::use_indirectly(NodeId id) {
    while ((*this)[id].op == Op::truncate && !is_vector((*this)[id].type)) id = (*this)[id].left();
    if ((*this)[id].role() != Role::leaf) return def(id);
    const Reg reg = temporary((*this)[id].type);
    copy(reg, id);
    return reg;
}

void Selection::copy(Type type, Reg to, Reg from) {
    if (is_physical(from)) function_.registers[to].hint = from;
    emit(Opcode::copy, type, to, from);
}

void Selection::copy(Reg to, NodeId value) {
    const Node& node = (*this)[value];
    if (node.role() != Role::leaf) return copy(node.type, to, use(value));
    function_.has_wide_vectors |= size_of(node.type) > 16;
    function_.instructions.push_back(make_leaf(to, node));
}

Instruction Selection::make_leaf(Reg to, const Node& leaf) const {
    Instruction instruction = Instruction::make(Opcode::address, leaf.type, to);
    instruction.position = position_;
    if (leaf.op == Op::slot) return instruction.at(Address::of(leaf.slot()));
    if (leaf.op == Op::symbol) return instruction.at(symbol_address(leaf.symbol()));
    instruction.opcode = Opcode::constant;
    return instruction.with_immediate(leaf.immediate);
}

Reg Selection::constant(Type type, int64_t bits) {
    return emit(Opcode::constant, type, temporary(type)).with_immediate(bits).def;
}

Reg Selection::address_value(const Address& address) {
    return emit(Opcode::address, Type::i64, temporary(Type::i64)).at(address).def;
}

void Selection::fix(Instruction& instruction, RegSet reads, RegSet writes) {
    instruction.fixed = static_cast<uint32_t>(function_.fixed_registers.size());
    function_.fixed_registers.push_back({reads, writes});
}

// An executable may take over the data that a shared library exports, by copying it.
bool Selection::is_near(SymbolId id) const {
    const Symbol& symbol = module_.symbols[id];
    if (symbol.linkage != Linkage::exported) return symbol.linkage == Linkage::internal;
    return !settings_.shared_library || symbol.kind == SymbolKind::function;
}

NodeId Selection::strip_offset(NodeId address, int64_t& offset) const {
    for (int step = 0; step < max_stripped_sums && (*this)[address].op == Op::add; ++step) {
        const Node& sum = (*this)[address];
        const std::optional<int64_t> term = graph().constant_of(sum.right());
        if (!term || !fits_signed(*term, small_offset_bits) ||
            !fits_signed(offset, small_offset_bits)) {
            break;
        }
        offset += *term;
        address = sum.left();
    }
    return address;
}

Address Selection::simple_address(NodeId address, int64_t offset) {
    address = strip_offset(address, offset);
    if (!fits_signed(offset, small_offset_bits + 1)) {
        const Reg base = use(address);
        return Address::of(address_value(Address::of(base, constant(Type::i64, offset))));
    }
    const Node& node = (*this)[address];
    if (node.op == Op::slot) return Address::of(node.slot()).plus(offset);
    if (node.op == Op::symbol && is_near(node.symbol()))
        return Address::of(node.symbol()).plus(offset);
    return Address::of(use(address)).plus(offset);
}

}  // namespace bc::ir::machine
