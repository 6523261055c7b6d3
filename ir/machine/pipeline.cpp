#include "ir/machine/pipeline.h"

namespace bc::ir::machine {

Extent Pipeline::compile(const Graph& graph, Code& code) {
    selection_.run(graph);
    insert(function_, quick_allocator_.run());
    return backend_.encode(function_, code);
}

}  // namespace bc::ir::machine
