#include <catch2/catch.hpp>

#include "ir/graph/control_flow.h"
#include "ir/graph/printer.h"
#include "ir/graph/verifier.h"
#include "ir/graph/writer.h"

namespace bc::ir {
namespace {

using Catch::Contains;

// Block i leads to the blocks of edges[i].
Graph graph_of(const std::vector<std::vector<size_t>>& edges) {
    Graph graph;
    Writer out(graph);
    out.begin();
    for (size_t i = 1; i < edges.size(); ++i) out.make_block();
    for (size_t i = 0; i < edges.size(); ++i) {
        if (i != 0) out.start(BlockId(i));
        if (edges[i].empty()) {
            out.return_parts({});
        } else {
            out.branch(out.constant(Type::i8, 1), BlockId(edges[i].front()),
                       BlockId(edges[i].back()));
        }
    }
    return graph;
}

TEST_CASE("nested loops are found, and their blocks kept together") {
    const ControlFlow flow(graph_of({{1}, {2, 3}, {}, {4}, {5, 6}, {4}, {1}}));
    const LoopId inner = flow.loop_of(BlockId(5));
    const LoopId outer = flow.loop_of(BlockId(6));
    CHECK(flow.loops()[inner].header == BlockId(4));
    CHECK(flow.loops()[inner].parent == outer);
    CHECK(flow.blocks_of(outer).size() == 5);
    CHECK(flow.order().back() == BlockId(2));
    CHECK(flow.preheader_of(inner) == BlockId(3));
    CHECK(flow.latch_of(outer) == BlockId(6));
    CHECK(flow.common_dominator(BlockId(2), BlockId(5)) == BlockId(1));
}

TEST_CASE("a cycle with two entries is no loop") {
    const ControlFlow flow(graph_of({{1, 2}, {2, 3}, {1}, {}}));
    CHECK(flow.loops().empty());
    CHECK(flow.dominator(BlockId(2)) == BlockId(0));
    CHECK_FALSE(flow.dominates(BlockId(2), BlockId(1)));
}

TEST_CASE("the verifier names what is wrong") {
    Graph graph;
    Writer out(graph);
    out.begin();
    const NodeId byte = out.load(Type::i8, out.stack_slot(8, 8));
    const BlockId side = out.make_block();
    const BlockId merge = out.make_block();
    out.branch(byte, side, merge);
    out.start(side);
    const NodeId only_on_side = out.append(Op::neg, Type::i8, byte);
    out.start(merge);
    const auto fault = [&] {
        out.trap();
        return find_fault(graph).value_or("none");
    };

    SECTION("nothing") {
        CHECK(fault() == "none");
    }
    SECTION("types") {
        out.append(Op::add, Type::i8, byte, out.constant(Type::i32, 1));
        CHECK_THAT(fault(), Contains("add") && Contains("wrong types"));
    }
    SECTION("dominance") {
        out.append(Op::neg, Type::i8, only_on_side);
        CHECK_THAT(fault(), Contains("does not dominate"));
    }
    SECTION("a phi without a value") {
        out.phi(Type::i8);
        CHECK_THAT(fault(), Contains("phis"));
    }
    SECTION("a block that never starts") {
        out.jump(out.make_block());
        CHECK_THAT(fault(), Contains("not started"));
    }
}

TEST_CASE("the printer shows leaves in place, and drops what is unreachable") {
    Graph graph;
    Writer out(graph);
    out.begin();
    const NodeId slot = out.stack_slot(8, 4);
    const BlockId some = out.make_block();
    const BlockId other = out.make_block();
    const std::array<SwitchCase, 1> cases = {{{100, 200, some}}};
    out.switch_on(out.load(Type::i8, slot, 4), cases, other);
    out.store(slot, out.constant(Type::i8, 1));
    out.start(some);
    out.start(other);
    out.trap();
    CHECK(print(graph, {}, "f") ==
          "function f\n"
          "    $0: 8 bytes, aligned to 4\n"
          "b0:\n"
          "    %0: i8 = load $0, offset 4\n"
          "    switch_on %0 -> -128..-56: b1, 100..127: b1, else: b2\n"
          "b1:\n"
          "    jump -> b2\n"
          "b2:\n"
          "    trap\n");
}

}  // namespace
}  // namespace bc::ir
