// What the rest of the program needs to know of one function.
#pragma once

#include <vector>

#include "ir/graph/graph.h"
#include "ir/opt/analysis/program_facts.h"

namespace bc::ir {

struct Summary {
    std::vector<SymbolId> uses;  // Once for each use.
    std::vector<SymbolId> leaked;
    std::vector<SymbolId> written;
    bool may_write = false;
    bool may_return = false;
};

Summary summarize(const Graph& graph, SymbolId function, const ProgramFacts& program);

}  // namespace bc::ir
