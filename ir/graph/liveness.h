// Which nodes matter: those with an effect, and what they use.
#pragma once

#include "ir/graph/control_flow.h"

namespace bc::ir {

class Liveness {
public:
    Liveness(const Graph& graph, const ControlFlow& flow);

    bool operator[](NodeId id) const { return is_live_[id] != 0; }

private:
    IdVector<NodeId, uint8_t> is_live_;
};

}  // namespace bc::ir
