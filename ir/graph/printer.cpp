#include "ir/graph/printer.h"

#include <fmt/core.h>

#include <bit>

namespace bc::ir {
namespace {

class Printer {
public:
    Printer(const Graph& graph, const Module& module)
        : graph_(graph), module_(module), numbers_(graph.nodes.size()) {}

    std::string print(std::string_view name) {
        text_ = fmt::format("function {}\n", name);
        for (const SlotId slot : graph_.slots.ids()) {
            text_ += fmt::format("    ${}: {} bytes, aligned to {}\n", slot.index(),
                                 graph_.slots[slot].size, graph_.slots[slot].alignment);
        }
        for (const BlockId block : graph_.order) {
            text_ += fmt::format("b{}:\n", block.index());
            for (const NodeId id : graph_.nodes_of(block)) {
                if (graph_[id].role() != Role::leaf && graph_[id].op != Op::region) print(id);
            }
        }
        return std::move(text_);
    }

private:
    std::string symbol(const Node& node) const { return '@' + module_.name_of(node.symbol()); }

    static std::string constant(const Node& node) {
        switch (lane_of(node.type)) {
            case Type::f32:
                return fmt::format("{:#}",
                                   std::bit_cast<float>(static_cast<uint32_t>(node.immediate)));
            case Type::f64: return fmt::format("{:#}", std::bit_cast<double>(node.immediate));
            default: return fmt::format("{}", node.immediate);
        }
    }

    std::string value(NodeId id) const {
        const Node& node = graph_[id];
        switch (node.op) {
            case Op::constant: return constant(node);
            case Op::slot: return fmt::format("${}", node.immediate);
            case Op::symbol: return symbol(node);
            default: return fmt::format("%{}", numbers_[id]);
        }
    }

    void item(std::string_view text) {
        text_ += item_count_++ == 0 ? " " : ", ";
        text_ += text;
    }

    void print(NodeId id) {
        const Node& node = graph_[id];
        text_ += "    ";
        if (node.type != Type::none) {
            numbers_[id] = value_count_++;
            text_ += fmt::format("{}: {} = ", value(id), name_of(node.type));
        }
        text_ += info_of(node.op).name;
        if (node.op == Op::compare) text_ += fmt::format(" {}", name_of(node.condition));
        if (node.op == Op::store) text_ += fmt::format(" {}", name_of(graph_[node.right()].type));
        item_count_ = 0;
        if (node.op != Op::result) {
            for (const NodeId input : graph_.inputs(node)) item(value(input));
        }
        print_immediate(node);
        if (node.role() == Role::terminator) print_successors(node);
        text_ += '\n';
    }

    void print_immediate(const Node& node) {
        switch (node.op) {
            case Op::load:
            case Op::store:
                if (node.immediate != 0) item(fmt::format("offset {}", node.immediate));
                break;
            case Op::copy:
            case Op::zero:
            case Op::lanes_down: item(fmt::format("{} bytes", node.immediate)); break;
            case Op::parameter:
            case Op::result: item(fmt::format("{}", node.immediate)); break;
            case Op::fail_if:
            case Op::thread_address: item(symbol(node)); break;
            default: break;
        }
    }

    void print_successors(const Node& node) {
        const std::span<const BlockId> successors = graph_.successors(node.block);
        if (successors.empty()) return;
        text_ += " ->";
        item_count_ = 0;
        if (node.op != Op::switch_on) {
            for (const BlockId successor : successors) item(fmt::format("b{}", successor.index()));
            return;
        }
        for (const SwitchRange& range : graph_.ranges(node)) {
            const std::string high = range.low == range.high ? "" : fmt::format("..{}", range.high);
            item(fmt::format("{}{}: b{}", range.low, high, successors[range.successor].index()));
        }
        item(fmt::format("else: b{}", successors.front().index()));
    }

    const Graph& graph_;
    const Module& module_;
    IdVector<NodeId, uint32_t> numbers_;
    uint32_t value_count_ = 0;
    unsigned item_count_ = 0;
    std::string text_;
};

}  // namespace

std::string print(const Graph& graph, const Module& module, std::string_view name) {
    return Printer(graph, module).print(name);
}

}  // namespace bc::ir
