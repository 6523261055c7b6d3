// A loop of one block whose number of rounds can be computed before it starts, and how its values
// change from round to round.
#pragma once

#include <optional>
#include <vector>

#include "ir/opt/analysis/induction.h"

namespace bc::ir {

class CountedLoop {
public:
    // With `steady_loads`, a load from an unchanging address is taken to give an unchanging value.
    // The caller must then check that no store reaches it.
    static std::optional<CountedLoop> find(const Graph& graph, const ControlFlow& flow, LoopId loop,
                                           bool steady_loads);

    const Graph& graph() const { return *graph_; }
    const Counter& counter() const { return counter_; }
    BlockId preheader() const { return preheader_; }
    BlockId body() const { return counter_.test; }
    IdRange<NodeId> nodes() const { return graph_->nodes_of(body()); }
    IdRange<NodeId> phis() const { return graph_->phis_of(body()); }

    bool contains(NodeId id) const {
        return graph()[id].block == body() && graph()[id].role() != Role::leaf;
    }
    // The position of a node in the body, for tables.
    size_t index_of(NodeId id) const { return id.index() - nodes().first; }
    NodeId next_of(NodeId phi) const { return graph_->phi_input(latch_, phi); }
    // What each round adds to an integer, provided that nothing wraps before it is extended. Only
    // a value that does not change has the stride 0.
    std::optional<int64_t> stride_of(NodeId id) const {
        return contains(id) ? strides_[index_of(id)] : 0;
    }

private:
    void find_strides(const ControlFlow& flow, LoopId loop, bool steady_loads);
    std::optional<int64_t> derive_stride(const Node& node) const;
    std::optional<int64_t> combine_strides(const Node& node) const;

    const Graph* graph_ = nullptr;
    Counter counter_;
    BlockId preheader_;
    BlockId latch_;
    std::vector<std::optional<int64_t>> strides_;
};

}  // namespace bc::ir
