// Finds the blocks where a variable needs a phi: the iterated dominance frontier of its writes, as
// far as the variable can matter there.
#pragma once

#include <vector>

#include "ir/graph/control_flow.h"

namespace bc::ir {

struct VariableUses {
    std::vector<BlockId> writes;
    std::vector<BlockId> reads;  // Those that come before any write of their block.

    // Accesses are noted block by block, in order.
    void note_write(BlockId block) {
        if (writes.empty() || writes.back() != block) writes.push_back(block);
    }
    void note_read(BlockId block) {
        const bool is_known = (!writes.empty() && writes.back() == block) ||
                              (!reads.empty() && reads.back() == block);
        if (!is_known) reads.push_back(block);
    }
};

class PhiPlacement {
public:
    PhiPlacement(const Graph& graph, const ControlFlow& flow);

    std::vector<BlockId> blocks_for(const VariableUses& uses);

private:
    struct Marks {
        uint32_t written = 0;
        uint32_t live = 0;
        uint32_t has_phi = 0;
    };

    bool may_be_live_at(BlockId top, const VariableUses& uses);

    const ControlFlow& flow_;
    IdVector<BlockId, std::vector<BlockId>> frontiers_;
    IdVector<BlockId, Marks> marks_;
    uint32_t variable_ = 0;
};

}  // namespace bc::ir
