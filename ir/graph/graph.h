// One function as a sea of nodes.
//
// A node names its inputs, and, if it touches memory or may trap, the state that it sees. States
// carry both memory and control: each block opens with a region, which merges the states of its
// predecessors, and a chain of effects leads from there to the terminator. Pure nodes hang on their
// inputs alone.
//
// The nodes are also stored in an order in which they can run, block by block. That order is the
// schedule of a debug build. The optimizer never edits a graph: each pass writes a new one.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "ir/graph/convention.h"
#include "ir/graph/module.h"
#include "ir/graph/op.h"
#include "ir/graph/type.h"
#include "support/id.h"

namespace bc::ir {

using NodeId = Id<struct NodeTag>;
using BlockId = Id<struct BlockTag>;
using SlotId = Id<struct SlotTag>;
using CallId = Id<struct CallTag>;
using SwitchId = Id<struct SwitchTag>;

struct Node {
    Op op = Op::trap;
    Type type = Type::none;
    Condition condition = Condition::eq;  // Of a compare.
    uint8_t use_count = 0;                // Stops counting at the maximum.
    BlockId block;                        // None in unreachable code. Means nothing for a leaf.
    NodeId state;
    // An operation with any number of inputs keeps them in `Graph::input_lists`, and here where
    // they start and how many there are.
    std::array<NodeId, 3> in;
    SourcePosition position;
    int64_t immediate = 0;

    Role role() const { return info_of(op).role; }
    NodeId left() const { return in[0]; }
    NodeId right() const { return in[1]; }
    SlotId slot() const { return SlotId(static_cast<size_t>(immediate)); }
    SymbolId symbol() const { return SymbolId(static_cast<size_t>(immediate)); }
    CallId call() const { return CallId(static_cast<size_t>(immediate)); }
    SwitchId switch_id() const { return SwitchId(static_cast<size_t>(immediate)); }

    friend bool operator==(const Node&, const Node&) = default;
};

struct Block {
    NodeId region;      // The first node, which the phis follow. None if the block never started.
    NodeId terminator;  // The last.
    uint32_t first_successor = 0;
    uint32_t successor_count = 0;
    uint32_t predecessor_count = 0;
    bool is_finished_loop = false;  // The head of a loop that unrolling and the like leave alone.

    friend bool operator==(const Block&, const Block&) = default;
};

struct Slot {
    uint64_t size = 0;
    uint32_t alignment = 1;
    // Of a slot in which a debugger finds a variable: its number in `FunctionVariables`.
    SlotId home_of = {};
    // The optimizer may take its contents into registers, but must keep the slot up to date.
    bool is_mirror = false;

    friend bool operator==(const Slot&, const Slot&) = default;
};

// The values from `low` to `high`, both sign-extended from the type of the switch.
struct SwitchRange {
    int64_t low = 0;
    int64_t high = 0;
    uint32_t successor = 0;

    friend bool operator==(const SwitchRange&, const SwitchRange&) = default;
};

// Its ranges are disjoint and in ascending order.
struct Switch {
    uint32_t first_range = 0;
    uint32_t range_count = 0;

    friend bool operator==(const Switch&, const Switch&) = default;
};

struct Graph {
    IdVector<NodeId, Node> nodes;
    IdVector<BlockId, Block> blocks;
    std::vector<BlockId> order;  // The started blocks, the entry first.
    IdVector<SlotId, Slot> slots;
    IdVector<CallId, CallLayout> calls;
    IdVector<SwitchId, Switch> switches;
    CallLayout layout;  // Of the function itself.

    // What the above point into.
    std::vector<NodeId> input_lists;
    std::vector<BlockId> successor_lists;
    std::vector<SwitchRange> switch_ranges;
    std::vector<Part> parts;

    friend bool operator==(const Graph&, const Graph&) = default;

    // Keeps the memory.
    void clear();

    const Node& operator[](NodeId id) const { return nodes[id]; }
    const Block& operator[](BlockId id) const { return blocks[id]; }
    BlockId entry() const { return order.front(); }
    const Node& terminator(BlockId block) const { return nodes[blocks[block].terminator]; }

    // From the region to the terminator.
    IdRange<NodeId> nodes_of(BlockId block) const {
        return {blocks[block].region.index(), blocks[block].terminator.index() + 1};
    }
    IdRange<NodeId> phis_of(BlockId block) const;

    // What a block that ends in a jump gives to a phi of its successor.
    NodeId phi_input(BlockId from, NodeId phi) const {
        return inputs(terminator(from))[static_cast<size_t>(nodes[phi].immediate)];
    }

    std::span<const NodeId> inputs(const Node& node) const {
        const uint8_t count = info_of(node.op).input_count;
        if (count != any_count) return {node.in.data(), count};
        return {input_lists.data() + node.in[0].index(), node.in[1].index()};
    }
    // No block is listed twice.
    std::span<const BlockId> successors(BlockId block) const {
        return {successor_lists.data() + blocks[block].first_successor,
                blocks[block].successor_count};
    }
    std::span<const SwitchRange> ranges(const Node& node) const {
        const Switch& table = switches[node.switch_id()];
        return {switch_ranges.data() + table.first_range, table.range_count};
    }
    std::span<const Part> arguments(const CallLayout& call) const {
        return {parts.data() + call.first_part, call.argument_count};
    }
    std::span<const Part> results(const CallLayout& call) const {
        return {parts.data() + call.first_part + call.argument_count, call.result_count};
    }

    std::optional<int64_t> constant_of(NodeId id) const {
        if (nodes[id].op != Op::constant) return std::nullopt;
        return nodes[id].immediate;
    }
    // The right operand of `x op constant`.
    std::optional<int64_t> constant_in(NodeId id, Op op) const {
        return nodes[id].op == op ? constant_of(nodes[id].right()) : std::nullopt;
    }
    // `x` for `x + constant`, and otherwise the node itself.
    NodeId without_offset(NodeId id) const {
        return constant_in(id, Op::add) ? nodes[id].left() : id;
    }
    // The type that a load or a store moves.
    Type accessed_type(const Node& access) const {
        return access.op == Op::load ? access.type : nodes[access.right()].type;
    }
    // Whether the node must run even if nothing uses its value.
    bool is_needed_for_effect(const Node& node) const {
        if (node.role() >= Role::effect) return true;
        return is_division(node.op) && constant_of(node.right()).value_or(0) == 0;
    }
};

// A cast of a function pointer can make a call differ from its callee. Arguments beyond those that
// the callee takes do no harm.
bool call_fits(const Graph& caller, const Node& call, const Graph& callee);

}  // namespace bc::ir
