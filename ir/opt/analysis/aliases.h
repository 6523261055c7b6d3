// Tells memory apart: by the slot or the global that an address points into, and by offsets from
// one base. Never by type, since BL has pointer casts and unions. As in C, adding to the address of
// one variable never leads to another.
#pragma once

#include <cstdint>
#include <optional>

#include "ir/graph/graph.h"
#include "ir/opt/analysis/program_facts.h"

namespace bc::ir {

struct Location {
    NodeId base;
    int64_t offset = 0;
    uint64_t size = 0;

    friend bool operator==(const Location&, const Location&) = default;
};

// The bytes that a load or a copy reads, and those that a store, a copy or a fill writes.
std::optional<Location> location_read(const Graph& graph, const Node& node);
std::optional<Location> location_written(const Graph& graph, const Node& node);

// The slot or symbol node that each address is computed from, and which of those leak.
class Origins {
public:
    explicit Origins(const Graph& graph);

    // None if the address could point anywhere.
    NodeId of(NodeId address) const { return origins_[address]; }
    // Whether an address from this origin is used for anything but reaching and comparing.
    bool escapes(NodeId origin) const { return escapes_[origin] != 0; }

private:
    IdVector<NodeId, NodeId> origins_;
    IdVector<NodeId, uint8_t> escapes_;
};

// The graph is simplified, so that each symbol has one node.
class Aliases {
public:
    Aliases(const Graph& graph, const ProgramFacts& program)
        : graph_(graph), program_(program), origins_(graph) {}

    NodeId origin_of(NodeId address) const { return origins_.of(address); }
    // Whatever offsets are added to them.
    bool may_share_object(NodeId first, NodeId second) const;
    bool may_overlap(const Location& first, const Location& second) const;
    bool may_write(const Node& effect, const Location& location) const;
    bool may_read(const Node& node, const Location& location) const;
    // Whether reading it can never fault.
    bool is_always_there(const Location& location) const;
    // The slot that the address points into, if no other code can reach it.
    NodeId local_slot(NodeId address) const;

private:
    bool is_hidden(NodeId origin) const;
    bool is_read_only(NodeId address) const;

    const Graph& graph_;
    const ProgramFacts& program_;
    Origins origins_;
};

}  // namespace bc::ir
