// Finds functions that would compile to the same code as an earlier one. The instances of a library
// function mostly differ only in the sizes of their types, so each form is compiled once.
#pragma once

#include <vector>

#include "ir/graph/graph.h"

namespace bc::driver {

// Puts the functions that may share code last, with those of one source side by side.
void gather_twins(std::vector<uint32_t>& functions, const ir::Module& module);

class TwinFinder {
public:
    // Gives the earlier function with this graph, or else remembers the graph. Only functions with
    // one source that come one after another are compared.
    ir::SymbolId find_or_keep(const ir::Function& function, const ir::Graph& graph);

private:
    struct Form {
        ir::SymbolId symbol;
        ir::Graph graph;
    };

    ir::SourcePosition source_;
    std::vector<Form> forms_;
};

}  // namespace bc::driver
