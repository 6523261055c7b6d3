// Appends blocks and nodes to a graph, and threads the state through them. The front end's builder
// and the optimizer's passes all write through this.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ir/graph/graph.h"

namespace bc::ir {

// The values from `low` to `high`, both included. Only the bits of the switch's type count, so
// signed and unsigned ranges both work. The cases of a switch do not overlap.
struct SwitchCase {
    uint64_t low = 0;
    uint64_t high = 0;
    BlockId target;
};

class Writer {
public:
    explicit Writer(Graph& graph) : graph_(graph) {}

    // Empties the graph and starts its entry block.
    void begin();
    // Makes room for a graph somewhat larger than this one.
    void reserve_like(const Graph& model);
    const Graph& graph() const { return graph_; }
    Type type_of(NodeId value) const { return graph_[value].type; }

    // Applies to the nodes that follow.
    void set_position(SourcePosition position) { position_ = position; }
    SourcePosition position() const { return position_; }

    BlockId make_block() { return graph_.blocks.add({}); }
    // Each block starts at most once, and the one before falls through into it if it is still open.
    // A block that nothing leads to yet is unreachable, and must stay so.
    void start(BlockId block);
    // False from a terminator to the start of a reachable block. What is built then is dropped.
    bool is_reachable() const { return static_cast<bool>(block_); }
    BlockId current_block() const { return block_; }
    Block& attributes(BlockId block) { return graph_.blocks[block]; }
    Slot& attributes(SlotId slot) { return graph_.slots[slot]; }

    void jump(BlockId target, std::span<const NodeId> phi_values = {});
    void branch(NodeId condition, BlockId if_true, BlockId if_false);
    void switch_on(NodeId value, std::span<const SwitchCase> cases, BlockId otherwise);
    // Stops the program. It also ends code that is never reached.
    void trap() { terminate(append(Op::trap, Type::none), {}); }

    // Leaves may be used anywhere in the function. `bits` is cut to the size of the type.
    NodeId constant(Type type, uint64_t bits);
    NodeId symbol_address(SymbolId symbol) {
        return append_immediate(Op::symbol, Type::i64, symbol.index());
    }
    // The address of fresh memory in the frame. `alignment` is at most 32.
    NodeId stack_slot(uint64_t size, uint32_t alignment) { return stack_slot({size, alignment}); }
    NodeId stack_slot(const Slot& slot) {
        return append_immediate(Op::slot, Type::i64, graph_.slots.add(slot).index());
    }

    // Addresses need not be aligned.
    NodeId load(Type type, NodeId address, int64_t offset = 0);
    void store(NodeId address, NodeId value, int64_t offset = 0);

    NodeId append(Op op, Type type, NodeId first = {}, NodeId second = {}, NodeId third = {}) {
        // Filled in place: a node put together on the stack would stall on its way here.
        const NodeId id(graph_.nodes.size());
        Node& node = graph_.nodes.emplace();
        node.op = op;
        node.type = type;
        node.block = block_;
        node.in = {first, second, third};
        node.position = position_;
        if (first) note_use(first);
        if (second) note_use(second);
        if (third) note_use(third);
        if (info_of(op).role >= Role::read) node.state = state_;
        if (info_of(op).role == Role::effect) state_ = id;
        return id;
    }
    NodeId append_immediate(Op op, Type type, int64_t immediate, NodeId first = {},
                            NodeId second = {}) {
        const NodeId id = append(op, type, first, second);
        graph_.nodes[id].immediate = immediate;
        return id;
    }
    // The same operation as another node's, on these inputs.
    NodeId append_like(const Node& model, const std::array<NodeId, 3>& inputs) {
        const NodeId id = append(model.op, model.type, inputs[0], inputs[1], inputs[2]);
        graph_.nodes[id].condition = model.condition;
        graph_.nodes[id].immediate = model.immediate;
        return id;
    }
    // For the operations with any number of inputs.
    NodeId append_list(Op op, std::span<const NodeId> inputs, int64_t immediate = 0);
    // Gives an i8 for scalars.
    NodeId compare(Condition condition, NodeId left, NodeId right);
    // The phis come first in their block.
    NodeId phi(Type type);
    // These take a layout from another graph.
    void adopt_layout(const Graph& from) { graph_.layout = adopt(from, from.layout); }
    CallId adopt_call(const Graph& from, CallId call) {
        return graph_.calls.add(adopt(from, from.calls[call]));
    }
    void return_parts(std::span<const NodeId> parts) { terminate(append_list(Op::ret, parts), {}); }

private:
    void note_use(NodeId value) {
        uint8_t& count = graph_.nodes[value].use_count;
        count += static_cast<uint8_t>(count != UINT8_MAX);
    }
    CallLayout adopt(const Graph& from, CallLayout layout);
    void open(BlockId block);
    uint32_t number_target(BlockId target);
    void terminate(NodeId terminator, std::span<const BlockId> successors);

    Graph& graph_;
    BlockId block_;
    NodeId state_;
    SourcePosition position_;
    std::vector<BlockId> targets_;  // Of the switch being written.
    IdVector<BlockId, uint32_t> target_numbers_;
};

}  // namespace bc::ir
