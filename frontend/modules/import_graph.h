// Which scope imports which. Imports are transitive, so lookup would have to search a graph; this
// flattens it into each scope's list of neighbours instead.
#pragma once

#include <tsl/robin_map.h>

#include <vector>

#include "frontend/modules/scope.h"

namespace bc::frontend {

class ImportGraph {
public:
    // The importer's neighbours count from `offset` on.
    void add(Scope& importer, const Scope& imported, uint32_t offset = 0);

    // Brings the lists up to date, nearest scopes first.
    void flatten(Arena& arena);

private:
    struct Node {
        Scope* importer = nullptr;  // Absent for a scope that imports nothing.
        std::vector<size_t> imports;
        const Scope* scope = nullptr;
        size_t neighbour_count = 0;
        uint32_t offset = 0;
    };
    size_t node_of(const Scope& scope);

    std::vector<Node> nodes_;
    tsl::robin_map<const Scope*, size_t> index_;
    bool is_flat_ = true;
};

}  // namespace bc::frontend
