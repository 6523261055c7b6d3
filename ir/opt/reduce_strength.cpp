// The product of a loop's counter and something that does not change is itself a counter. Since
// both wrap alike, that needs no proof.

#include "ir/graph/copier.h"
#include "ir/opt/analysis/induction.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

// Each takes a register.
constexpr size_t max_products = 3;

struct Product {
    NodeId node;
    NodeId phi;
    int64_t step = 0;
    NodeId factor;
    // In the output.
    NodeId gain;
    NodeId counter;
};

// Constant factors are left to the addresses that they mostly end up in.
std::vector<Product> find_products(const Graph& graph, const ControlFlow& flow, LoopId loop) {
    std::vector<Product> products;
    const BlockId header = flow.loops()[loop].header;
    if (!flow.loops()[loop].is_innermost || !flow.preheader_of(loop)) return products;
    for (const NodeId id : graph.nodes_of(header)) {
        for (size_t side = 0; graph[id].op == Op::mul && side < 2; ++side) {
            NodeId phi = graph[id].in[side];
            const NodeId factor = graph[id].in[1 - side];
            if (graph[phi].op == Op::truncate) phi = graph[phi].left();
            if (graph[phi].op != Op::phi || graph[phi].block != header ||
                graph.constant_of(factor) || !is_outside(graph, flow, loop, factor) ||
                products.size() == max_products) {
                continue;
            }
            if (const auto step = step_of(graph, flow, loop, phi))
                products.push_back({id, phi, *step, factor});
        }
    }
    return products;
}

// In the preheader: makes the gain, and gives the counter's first value.
NodeId start_counter(const Graph& graph, BlockId preheader, Product& product, Copier& copier,
                     Writer& out) {
    const Type type = graph[product.node].type;
    const NodeId factor = copier.value(product.factor);
    product.gain =
        out.append(Op::mul, type, factor, out.constant(type, static_cast<uint64_t>(product.step)));
    NodeId start = copier.value(graph.phi_input(preheader, product.phi));
    if (out.type_of(start) != type) start = out.append(Op::truncate, type, start);
    return out.append(Op::mul, type, start, factor);
}

}  // namespace

bool reduce_strength(const PassInput& input, Writer& out) {
    const Graph& graph = input.graph;
    IdVector<BlockId, std::vector<Product>> products(graph.blocks.size());
    bool has_any = false;
    for (const LoopId loop : input.flow.loops().ids()) {
        const BlockId header = input.flow.loops()[loop].header;
        products[header] = find_products(graph, input.flow, loop);
        has_any |= !products[header].empty();
    }
    if (!has_any) return false;

    Copier copier(graph, out);
    copier.begin_function();
    for (const BlockId block : input.flow.order()) {
        copier.start(block);
        for (Product& product : products[block])
            product.counter = out.phi(graph[product.node].type);
        copier.for_each_in_body(block, [&](NodeId id) {
            copier.copy(id);
            for (const Product& product : products[block]) {
                if (product.node == id) copier.define(id, product.counter);
            }
        });
        copier.copy_terminator(block, [&](BlockId from, BlockId to) {
            std::vector<NodeId> values = copier.phi_values(from);
            for (Product& product : products[to]) {
                values.push_back(product.counter
                                     ? out.append(Op::add, graph[product.node].type,
                                                  product.counter, product.gain)
                                     : start_counter(graph, from, product, copier, out));
            }
            out.jump(copier.block(to), values);
        });
    }
    return true;
}

}  // namespace bc::ir
