// Copies a graph, or parts of it, into another. A pass is a copy that differs somewhere.
//
// It maps old values and blocks to new ones. Copying a block again simply overwrites the map, and
// values that are used beyond a repeated block travel through slots, which the next clean-up turns
// into phis. No copied edge leads from a branch straight to a merge.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ir/graph/liveness.h"
#include "ir/graph/writer.h"
#include "support/function_ref.h"

namespace bc::ir {

struct InlineSite {
    SourcePosition call;
    // Where the callee's scopes and slots start among the caller's. Without a first scope it has no
    // variables for a debugger, and all of it is in the scope of the call.
    uint16_t first_scope = 0;
    uint32_t first_slot = 0;
    // The callee's scope 0 stores its parameters. A debugger should see it start after that.
    bool has_prologue = false;
};

class Copier {
public:
    // Ends the current new block, to go along the edge from one old block to another.
    using Leave = FunctionRef<void(BlockId from, BlockId to)>;

    // If there is a liveness, dead nodes are left out.
    Copier(const Graph& from, Writer& out, const Liveness* liveness = nullptr);

    // Makes the output a function like the input, with its entry block open.
    void begin_function();

    // Makes the copy part of another function. Nodes without a line count as the call.
    void inline_at(const InlineSite& site) { site_ = site; }

    NodeId value(NodeId old);
    void define(NodeId old, NodeId now);
    bool is_defined(NodeId old) const { return static_cast<bool>(values_[old]); }
    bool is_wanted(NodeId old) const { return liveness_ == nullptr || (*liveness_)[old]; }
    BlockId block(BlockId old);
    // Later edges to the old block lead to a new copy of it.
    void renew(BlockId old) { blocks_[old] = {}; }
    // Announces the blocks that will be copied more than once, before any is.
    void will_repeat(FunctionRef<bool(BlockId)> is_repeated);

    // Starts the block and makes its phis. Does nothing, and says so, if nothing leads there.
    bool start(BlockId old);
    // Continues the current new block with an old one, given the values of its phis.
    void enter(BlockId old, std::span<const NodeId> phi_values);
    // Appends a node like this one, with new inputs. Not for phis and terminators.
    NodeId clone(const Node& node, std::span<const NodeId> inputs);
    void copy(NodeId old) { copy(old, from_[old].position); }
    void copy(NodeId old, SourcePosition position);
    // The nodes between the phis and the terminator, leaves and dead ones aside.
    template <typename Visit>
    void for_each_in_body(BlockId old, Visit visit) {
        for (const NodeId id : from_.nodes_of(old)) {
            const Node& node = from_[id];
            const bool is_frame =
                node.op == Op::region || node.op == Op::phi || node.role() == Role::terminator;
            if (!is_frame && node.role() != Role::leaf && is_wanted(id)) visit(id);
        }
    }
    void copy_body(BlockId old) {
        for_each_in_body(old, [&](NodeId id) { copy(id); });
    }

    // What the old block's jump gives to the phis of its successor. Empty for other terminators.
    std::vector<NodeId> phi_values(BlockId from);
    void jump(BlockId from, BlockId to);
    // `leave` is called for a jump, and for each edge to a merge in a block of its own.
    void copy_terminator(BlockId old, Leave leave);
    void copy_terminator(BlockId old) {
        copy_terminator(old, [&](BlockId from, BlockId to) { jump(from, to); });
    }
    // The same for a branch or a switch on another value; a branch may have its sides swapped.
    void copy_choice(BlockId old, NodeId chooser, bool is_swapped, Leave leave);
    void copy_block(BlockId old);
    // Stores the values that travel through slots. Copying a node or a terminator does this itself.
    void settle();

private:
    // The slot of a value that outlives a repeated block.
    struct Home {
        bool is_needed = false;
        NodeId slot;
    };

    bool has_home(NodeId old) const { return !homes_.empty() && homes_[old].is_needed; }
    void list_phi_values(BlockId from, std::vector<NodeId>& values);
    void take_position(SourcePosition position);
    bool is_remade(const Node& node) const;
    NodeId home_of(NodeId old);

    const Graph& from_;
    Writer& out_;
    const Liveness* liveness_;
    IdVector<NodeId, NodeId> values_;
    IdVector<BlockId, BlockId> blocks_;
    IdVector<NodeId, Home> homes_;
    std::vector<NodeId> unsettled_;
    BlockId current_;
    std::optional<InlineSite> site_;
    std::vector<NodeId> inputs_;
    std::vector<BlockId> targets_;
};

// The number of nodes that do work: a measure of the size of code.
size_t weight_of(const Graph& graph, BlockId block);

}  // namespace bc::ir
