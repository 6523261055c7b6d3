// Guesses how often each block runs for one call of its function.
#pragma once

#include "ir/graph/control_flow.h"

namespace bc::ir {

// How often a loop is taken to go round.
constexpr float loop_rounds = 10;

class Frequencies {
public:
    Frequencies(const Graph& graph, const ControlFlow& flow);

    float operator[](BlockId block) const { return blocks_[block].frequency; }
    // Whether it runs only when something goes wrong.
    bool is_cold(BlockId block) const { return blocks_[block].is_cold; }

private:
    struct Estimate {
        float frequency = 0;
        bool is_cold = false;
    };

    void find_cold_blocks(const Graph& graph, const ControlFlow& flow);
    float odds(const Graph& graph, const ControlFlow& flow, BlockId from, BlockId to) const;

    IdVector<BlockId, Estimate> blocks_;
};

}  // namespace bc::ir
