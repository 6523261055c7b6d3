#include "ir/opt/inline_calls.h"

#include <algorithm>

#include "ir/graph/copier.h"
#include "ir/opt/inlined_scopes.h"
#include "ir/schedule/frequency.h"

namespace bc::ir {
namespace {

// The weights up to which a callee is inlined, on top of what the call itself takes.
constexpr size_t cold_limit = 2;
constexpr size_t grown_limit = 8;
constexpr size_t plain_limit = 45;
constexpr size_t loop_limit = 120;
constexpr size_t constant_bonus = 5;
constexpr size_t only_use_limit = 1000;
// A function grows by this much, and beyond that only by the smallest callees.
constexpr size_t growth_limit = 3000;
// Even `#inline` stops here, since each level of a program can double the code.
constexpr size_t forced_growth_limit = 200'000;
// Slots are not shared, so a frame holds those of all that was inlined.
constexpr uint64_t frame_growth_limit = 16 << 10;
constexpr uint64_t recursive_frame_growth_limit = 128;

constexpr uint32_t stack_alignment = 16;

class CostModel {
public:
    CostModel(const PassInput& input, bool is_recursive)
        : input_(input),
          frequencies_(input.graph, input.flow),
          frame_room_(is_recursive ? recursive_frame_growth_limit : frame_growth_limit) {}

    const Frequencies& frequencies() const { return frequencies_; }

    bool accept(const Node& call, const Callee& callee) {
        const bool is_accepted =
            callee.is_always_inlined
                ? growth_ + callee.weight <= forced_growth_limit
                : callee.weight <= limit_for(call, callee) && callee.frame_size <= frame_room_;
        if (!is_accepted) return false;
        growth_ += callee.weight;
        frame_room_ -= std::min(frame_room_, callee.frame_size);
        return true;
    }

private:
    size_t limit_for(const Node& call, const Callee& callee) const {
        const std::span<const NodeId> inputs = input_.graph.inputs(call);
        const size_t own = inputs.size() + 1;
        if (frequencies_.is_cold(call.block)) return own + cold_limit;
        if (growth_ > growth_limit) return own + grown_limit;
        if (callee.has_one_use) return only_use_limit;
        if (input_.context.for_size) return own + cold_limit;
        // Next to a loop of its own, the call hardly counts.
        if (callee.has_loop)
            return input_.flow.loop_of(call.block) ? own + plain_limit : own + cold_limit;
        const auto is_known = [&](NodeId id) { return input_.graph[id].role() == Role::leaf; };
        const auto known =
            static_cast<size_t>(std::count_if(inputs.begin() + 1, inputs.end(), is_known));
        return own + known * constant_bonus +
               (input_.flow.loop_of(call.block) ? loop_limit : plain_limit);
    }

    const PassInput& input_;
    Frequencies frequencies_;
    size_t growth_ = 0;
    uint64_t frame_room_;
};

// A call copies the aggregates that it passes on the stack, and the callee may change those.
void copy_aggregates(const Graph& callee, std::span<NodeId> arguments, Writer& out) {
    const std::span<const Part> parts = callee.arguments(callee.layout);
    for (size_t i = 0; i < parts.size(); ++i) {
        if (parts[i].kind != PartKind::stack_copy) continue;
        const NodeId own = out.stack_slot(parts[i].size, stack_alignment);
        out.append_immediate(Op::copy, Type::none, parts[i].size, own,
                             std::exchange(arguments[i], own));
    }
}

InlineSite site_of(const Node& call, const Callee& callee, const PassContext& context) {
    if (context.variables == nullptr) return {call.position};
    return add_inlined_scopes(*context.variables, *callee.variables, callee.shown_name,
                              call.position);
}

// Gives the results.
std::vector<NodeId> write_body(const Graph& callee, std::span<const NodeId> arguments,
                               const InlineSite& site, Writer& out) {
    Copier copier(callee, out);
    copier.inline_at(site);
    const BlockId after = out.make_block();
    for (const BlockId block : callee.order) {
        if (block != callee.entry() && !copier.start(block)) continue;
        copier.for_each_in_body(block, [&](NodeId id) {
            if (callee[id].op != Op::parameter) return copier.copy(id);
            copier.define(id, arguments[static_cast<size_t>(callee[id].immediate)]);
        });
        const Node& terminator = callee.terminator(block);
        if (terminator.op != Op::ret) {
            copier.copy_terminator(block);
            continue;
        }
        std::vector<NodeId> values;
        for (const NodeId id : callee.inputs(terminator)) values.push_back(copier.value(id));
        out.jump(after, values);
    }
    out.start(after);
    std::vector<NodeId> results;
    for (const Part& part : callee.results(callee.layout)) results.push_back(out.phi(part.type));
    return results;
}

// The busiest calls choose first.
IdVector<NodeId, const Graph*> choose_calls(const PassInput& input,
                                            FunctionRef<Callee(SymbolId)> callee_of,
                                            bool is_recursive) {
    const Graph& graph = input.graph;
    std::vector<std::pair<NodeId, Callee>> calls;
    for (const NodeId id : graph.nodes.ids()) {
        const Node& call = graph[id];
        if (call.op != Op::call || graph[graph.inputs(call)[0]].op != Op::symbol) continue;
        const Callee callee = callee_of(graph[graph.inputs(call)[0]].symbol());
        if (callee.graph != nullptr && call_fits(graph, call, *callee.graph)) {
            calls.emplace_back(id, callee);
        }
    }
    IdVector<NodeId, const Graph*> chosen;
    if (calls.empty()) return chosen;
    CostModel model(input, is_recursive);
    std::stable_sort(calls.begin(), calls.end(), [&](const auto& a, const auto& b) {
        return model.frequencies()[graph[a.first].block] >
               model.frequencies()[graph[b.first].block];
    });
    for (const auto& [id, callee] : calls) {
        if (!model.accept(graph[id], callee)) continue;
        chosen.resize(graph.nodes.size());
        chosen[id] = callee.graph;
    }
    return chosen;
}

}  // namespace

Callee describe_callee(const Graph& graph, InlineHint hint, bool has_one_use) {
    const auto looks_at_frame = [](const Node& node) { return node.op == Op::frame_address; };
    if (hint == InlineHint::never ||
        std::any_of(graph.nodes.begin(), graph.nodes.end(), looks_at_frame)) {
        return {};
    }
    Callee callee{&graph, 0, 0, false, hint == InlineHint::always, has_one_use};
    for (const BlockId block : graph.order) {
        callee.weight += weight_of(graph, block);
        for (const BlockId next : graph.successors(block))
            callee.has_loop |= graph[next].region <= graph[block].region;
    }
    for (const Slot& slot : graph.slots) callee.frame_size += slot.size;
    return callee;
}

bool inline_calls(const PassInput& input, FunctionRef<Callee(SymbolId)> callee_of,
                  bool is_recursive, Writer& out) {
    const Graph& graph = input.graph;
    const IdVector<NodeId, const Graph*> chosen = choose_calls(input, callee_of, is_recursive);
    if (chosen.empty()) return false;

    Copier copier(graph, out);
    copier.begin_function();
    std::vector<NodeId> results;
    for (const BlockId block : input.flow.order()) {
        if (!copier.start(block)) continue;
        copier.for_each_in_body(block, [&](NodeId id) {
            const Node& node = graph[id];
            if (node.op == Op::result && chosen[node.left()] != nullptr) {
                return copier.define(id, results[static_cast<size_t>(node.immediate)]);
            }
            if (chosen[id] == nullptr) return copier.copy(id);
            std::vector<NodeId> arguments;
            for (const NodeId argument : graph.inputs(node).subspan(1))
                arguments.push_back(copier.value(argument));
            const SymbolId callee = graph[graph.inputs(node)[0]].symbol();
            if (input.context.program[callee].may_write)
                copy_aggregates(*chosen[id], arguments, out);
            results = write_body(*chosen[id], arguments,
                                 site_of(node, callee_of(callee), input.context), out);
        });
        copier.copy_terminator(block);
    }
    return true;
}

}  // namespace bc::ir
