// The shape of a graph's control flow: predecessors, dominators and loops. A debug build never asks
// for it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ir/graph/graph.h"

namespace bc::ir {

using LoopId = Id<struct LoopTag>;

// A natural loop. A cycle with several entries, which BL cannot express, is not one.
struct Loop {
    BlockId header;
    LoopId parent;
    uint32_t block_count = 0;
    bool is_innermost = true;
};

class ControlFlow {
public:
    explicit ControlFlow(const Graph& graph);

    // Each block comes after its predecessors, back edges aside, and the blocks of a loop are next
    // to each other.
    std::span<const BlockId> order() const { return order_; }
    uint32_t place_of(BlockId block) const { return facts_[block].place; }
    std::span<const BlockId> predecessors(BlockId block) const {
        return {predecessor_lists_.data() + facts_[block].first_predecessor,
                facts_[block].predecessor_count};
    }

    // None for the entry.
    BlockId dominator(BlockId block) const { return facts_[block].dominator; }
    // A block dominates itself.
    bool dominates(BlockId above, BlockId below) const {
        return facts_[below].tree_place - facts_[above].tree_place < facts_[above].tree_size;
    }
    BlockId common_dominator(BlockId first, BlockId second) const;
    // The dominator tree in preorder. Here too, a block comes after its forward predecessors.
    std::span<const BlockId> tree_order() const { return tree_order_; }

    // Inner loops come before those around them.
    const IdVector<LoopId, Loop>& loops() const { return loops_; }
    // The innermost one around the block, or none.
    LoopId loop_of(BlockId block) const { return facts_[block].loop; }
    bool is_header(BlockId block) const {
        return loop_of(block) && loops_[loop_of(block)].header == block;
    }
    bool contains(LoopId loop, BlockId block) const {
        return place_of(block) - place_of(loops_[loop].header) < loops_[loop].block_count;
    }
    std::span<const BlockId> blocks_of(LoopId loop) const {
        return order().subspan(place_of(loops_[loop].header), loops_[loop].block_count);
    }

    // The one block outside the loop that leads to it, if it does nothing else.
    BlockId preheader_of(LoopId loop) const { return entrances_[loop].preheader; }
    // The block with the back edge, if there is only one.
    BlockId latch_of(LoopId loop) const { return entrances_[loop].latch; }

private:
    struct Entrances {
        BlockId preheader;
        BlockId latch;
    };
    struct Facts {
        uint32_t first_predecessor = 0;
        uint32_t predecessor_count = 0;
        uint32_t place = 0;
        uint32_t tree_place = 0;
        uint32_t tree_size = 1;
        BlockId dominator;
        LoopId loop;
    };

    void order_blocks(const Graph& graph);
    void list_predecessors(const Graph& graph);
    void find_dominators();
    void number_tree();
    void find_loop(BlockId header, IdVector<LoopId, LoopId>& outermost);
    void gather_loops();
    Entrances find_entrances(const Graph& graph, LoopId loop) const;

    IdVector<BlockId, Facts> facts_;
    std::vector<BlockId> order_;
    std::vector<BlockId> tree_order_;
    std::vector<BlockId> predecessor_lists_;
    IdVector<LoopId, Loop> loops_;
    IdVector<LoopId, Entrances> entrances_;
};

}  // namespace bc::ir
