#include "ir/graph/verifier.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/graph/control_flow.h"

namespace bc::ir {
namespace {

bool has_integer_lanes(Type type) {
    return type != Type::none && is_integer(lane_of(type));
}

bool has_float_lanes(Type type) {
    return type != Type::none && is_float(lane_of(type));
}

bool is_conversion_typed(Op op, Type from, Type to) {
    const unsigned from_size = size_of(lane_of(from));
    const unsigned to_size = size_of(lane_of(to));
    const bool integers = has_integer_lanes(from) && has_integer_lanes(to);
    switch (op) {
        case Op::truncate: return integers && to_size < from_size;
        case Op::zero_extend:
        case Op::sign_extend: return integers && to_size > from_size;
        case Op::float_resize: return has_float_lanes(from) && has_float_lanes(to) && from != to;
        case Op::signed_to_float:
            return has_integer_lanes(from) && from_size >= 4 && has_float_lanes(to);
        case Op::unsigned_to_float: return from == Type::i64 && is_float(to);
        case Op::float_to_signed: return is_float(from) && is_integer(to) && to_size >= 4;
        case Op::float_to_unsigned: return is_float(from) && to == Type::i64;
        case Op::bitcast: return size_of(from) == size_of(to) && from != to;
        case Op::splat: return is_vector(to) && lane_of(to) == from;
        case Op::first_lane: return is_vector(from) && lane_of(from) == to;
        default: return from == to;
    }
}

bool fit_parts(const Graph& graph, std::span<const NodeId> values, std::span<const Part> parts) {
    return std::equal(values.begin(), values.end(), parts.begin(), parts.end(),
                      [&](NodeId id, const Part& part) { return graph[id].type == part.type; });
}

bool is_control_typed(const Graph& graph, const Node& node) {
    const std::span<const NodeId> inputs = graph.inputs(node);
    const auto is_word = [&](NodeId id) { return graph[id].type == Type::i64; };
    switch (node.op) {
        case Op::call:
            return is_word(inputs[0]) &&
                   fit_parts(graph, inputs.subspan(1), graph.arguments(graph.calls[node.call()]));
        case Op::ret: return fit_parts(graph, inputs, graph.results(graph.layout));
        case Op::fail_if:
            return graph[inputs[0]].type == Type::i8 &&
                   std::all_of(inputs.begin() + 1, inputs.end(), is_word);
        case Op::branch: return graph[inputs[0]].type == Type::i8;
        case Op::switch_on: {
            const std::span<const SwitchRange> ranges = graph.ranges(node);
            const auto overlap = [](auto& a, auto& b) { return a.high >= b.low; };
            return is_integer(graph[inputs[0]].type) &&
                   std::adjacent_find(ranges.begin(), ranges.end(), overlap) == ranges.end();
        }
        case Op::jump: {
            const IdRange<NodeId> phis = graph.phis_of(graph.successors(node.block)[0]);
            bool fits = phis.size() == inputs.size();
            for (size_t i = 0; fits && i < inputs.size(); ++i) {
                fits = graph[inputs[i]].type == graph[phis[i]].type;
            }
            return fits;
        }
        default: return true;
    }
}

bool is_well_typed(const Graph& graph, const Node& node) {
    const auto in = [&](size_t index) { return graph[node.in[index]].type; };
    const bool is_uniform = std::all_of(graph.inputs(node).begin(), graph.inputs(node).end(),
                                        [&](NodeId id) { return graph[id].type == node.type; });
    if (node.op >= Op::add && node.op <= Op::bit_not) {
        return is_uniform && has_integer_lanes(node.type);
    }
    if (node.op >= Op::fadd && node.op <= Op::sqrt) return is_uniform && has_float_lanes(node.type);
    if (node.role() == Role::pure && info_of(node.op).input_count == 1) {
        return is_conversion_typed(node.op, in(0), node.type);
    }
    switch (node.op) {
        case Op::compare:
            return in(0) == in(1) && has_float_lanes(in(0)) == is_float(node.condition);
        case Op::select:
            return in(0) == (is_vector(node.type) ? mask_of(node.type) : Type::i8) &&
                   in(1) == node.type && in(2) == node.type;
        case Op::narrow_pair: return in(0) == in(1) && size_of(in(0)) == size_of(node.type);
        case Op::load:
        case Op::store:
        case Op::zero:
        case Op::atomic_load: return in(0) == Type::i64;
        case Op::copy: return in(0) == Type::i64 && in(1) == Type::i64;
        case Op::atomic_store:
        case Op::atomic_add:
        case Op::atomic_swap: return in(0) == Type::i64 && is_integer(in(1));
        case Op::atomic_compare_swap:
            return in(0) == Type::i64 && is_integer(in(1)) && in(1) == in(2);
        default: return is_control_typed(graph, node);
    }
}

// Phis, parameters and results each stand in a row behind what they belong to.
bool is_in_place(const Graph& graph, NodeId id) {
    const Node& node = graph[id];
    const Block& block = graph[node.block];
    if ((node.role() == Role::terminator) != (id == block.terminator)) return false;
    if (node.op == Op::region) return id == block.region;
    if (node.role() != Role::pinned) return true;
    const Op previous = graph[NodeId(id.index() - 1)].op;
    if (node.op == Op::parameter && node.block != graph.entry()) return false;
    return previous == node.op || previous == (node.op == Op::result ? Op::call : Op::region);
}

const char* find_node_fault(const Graph& graph, const ControlFlow& flow, NodeId id) {
    const Node& node = graph[id];
    for (const NodeId input : graph.inputs(node)) {
        if (!input || input >= id) return "lacks an input, or comes before it";
        const Node& source = graph[input];
        if (source.type == Type::none && node.op != Op::result) return "uses what has no value";
        if (source.role() == Role::leaf) continue;
        if (!source.block || !flow.dominates(source.block, node.block)) {
            return "has an input that does not dominate it";
        }
    }
    if (!is_in_place(graph, id)) return "is out of place";
    return is_well_typed(graph, node) ? nullptr : "has the wrong types";
}

std::optional<std::string> find_block_fault(const Graph& graph, BlockId block) {
    if (!graph[block].terminator) return fmt::format("b{} has no terminator", block.index());
    for (const BlockId successor : graph.successors(block)) {
        if (!graph[successor].region) {
            return fmt::format("b{} leads to b{}, which was not started after its first jump",
                               block.index(), successor.index());
        }
        if (graph.terminator(block).op != Op::jump && graph.phis_of(successor).size() != 0) {
            return fmt::format("b{} reaches phis without a jump", block.index());
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> find_fault(const Graph& graph) {
    for (const BlockId block : graph.order) {
        if (auto fault = find_block_fault(graph, block)) return fault;
    }
    const ControlFlow flow(graph);
    for (const BlockId block : graph.order) {
        NodeId state = graph[block].region;
        for (const NodeId id : graph.nodes_of(block)) {
            const Node& node = graph[id];
            if (node.role() == Role::leaf) continue;
            const char* fault = find_node_fault(graph, flow, id);
            if (node.role() >= Role::read && node.state != state) fault = "sees a stale state";
            if (node.role() == Role::effect) state = id;
            if (fault == nullptr) continue;
            return fmt::format("{} in b{}, from line {}, {}", info_of(node.op).name, block.index(),
                               node.position.line, fault);
        }
    }
    return std::nullopt;
}

}  // namespace bc::ir
