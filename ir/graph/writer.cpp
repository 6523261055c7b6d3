#include "ir/graph/writer.h"

#include <algorithm>
#include <array>

#include "support/bits.h"
#include "support/error.h"

namespace bc::ir {

void Writer::begin() {
    graph_.clear();
    position_ = {};
    open(make_block());
}

void Writer::reserve_like(const Graph& model) {
    const auto reserve = [](auto& list, const auto& model_list) {
        if (list.capacity() < model_list.size()) list.reserve(model_list.size() * 3 / 2);
    };
    reserve(graph_.nodes, model.nodes);
    reserve(graph_.blocks, model.blocks);
    reserve(graph_.order, model.order);
    reserve(graph_.input_lists, model.input_lists);
    reserve(graph_.successor_lists, model.successor_lists);
    reserve(graph_.parts, model.parts);
}

void Writer::start(BlockId block) {
    if (block_) jump(block);
    if (graph_[block].region) internal_error("a block is started twice");
    if (graph_[block].predecessor_count != 0) open(block);
}

void Writer::open(BlockId block) {
    block_ = block;
    state_ = append(Op::region, Type::none);
    graph_.blocks[block].region = state_;
    graph_.order.push_back(block);
}

void Writer::terminate(NodeId terminator, std::span<const BlockId> successors) {
    if (!block_) return;
    Block& block = graph_.blocks[block_];
    block.terminator = terminator;
    block.first_successor = static_cast<uint32_t>(graph_.successor_lists.size());
    block.successor_count = static_cast<uint32_t>(successors.size());
    for (const BlockId successor : successors) {
        graph_.successor_lists.push_back(successor);
        ++graph_.blocks[successor].predecessor_count;
    }
    block_ = {};
}

void Writer::jump(BlockId target, std::span<const NodeId> phi_values) {
    terminate(append_list(Op::jump, phi_values), {&target, 1});
}

void Writer::branch(NodeId condition, BlockId if_true, BlockId if_false) {
    if (if_true == if_false) return jump(if_true);
    terminate(append(Op::branch, Type::none, condition), std::array{if_true, if_false});
}

uint32_t Writer::number_target(BlockId target) {
    uint32_t& number = target_numbers_[target];
    if (number >= targets_.size() || targets_[number] != target) {
        number = static_cast<uint32_t>(targets_.size());
        targets_.push_back(target);
    }
    return number;
}

void Writer::switch_on(NodeId value, std::span<const SwitchCase> cases, BlockId otherwise) {
    targets_.clear();
    target_numbers_.resize(graph_.blocks.size());
    number_target(otherwise);

    std::vector<SwitchRange>& ranges = graph_.switch_ranges;
    const auto first = static_cast<uint32_t>(ranges.size());
    const unsigned bits = bits_of(type_of(value));
    const int64_t smallest = sign_extend(uint64_t{1} << (bits - 1), bits);
    for (const SwitchCase& entry : cases) {
        const uint32_t successor = number_target(entry.target);
        if (successor == 0) continue;
        const int64_t low = sign_extend(entry.low, bits);
        const int64_t high = sign_extend(entry.high, bits);
        // An unsigned range may cross the point where signed numbers wrap.
        if (low > high) ranges.push_back({low, ~smallest, successor});
        ranges.push_back({low > high ? smallest : low, high, successor});
    }
    if (targets_.size() == 1) return jump(otherwise);

    std::sort(ranges.begin() + first, ranges.end(),
              [](const SwitchRange& a, const SwitchRange& b) { return a.low < b.low; });
    const SwitchId id = graph_.switches.add({first, static_cast<uint32_t>(ranges.size()) - first});
    terminate(append_immediate(Op::switch_on, Type::none, id.index(), value), targets_);
}

NodeId Writer::constant(Type type, uint64_t bits) {
    return append_immediate(Op::constant, type, sign_extend(bits, bits_of(lane_of(type))));
}

NodeId Writer::load(Type type, NodeId address, int64_t offset) {
    return append_immediate(Op::load, type, offset, address);
}

void Writer::store(NodeId address, NodeId value, int64_t offset) {
    append_immediate(Op::store, Type::none, offset, address, value);
}

NodeId Writer::append_list(Op op, std::span<const NodeId> inputs, int64_t immediate) {
    const NodeId id = append_immediate(op, Type::none, immediate);
    graph_.nodes[id].in = {NodeId(graph_.input_lists.size()), NodeId(inputs.size())};
    for (const NodeId input : inputs) {
        graph_.input_lists.push_back(input);
        note_use(input);
    }
    return id;
}

NodeId Writer::compare(Condition condition, NodeId left, NodeId right) {
    const Type type = type_of(left);
    const NodeId id = append(Op::compare, is_vector(type) ? mask_of(type) : Type::i8, left, right);
    graph_.nodes[id].condition = condition;
    return id;
}

CallLayout Writer::adopt(const Graph& from, CallLayout layout) {
    const auto first = from.parts.begin() + layout.first_part;
    layout.first_part = static_cast<uint32_t>(graph_.parts.size());
    graph_.parts.insert(graph_.parts.end(), first,
                        first + layout.argument_count + layout.result_count);
    return layout;
}

NodeId Writer::phi(Type type) {
    const auto index = static_cast<int64_t>(graph_.nodes.size() - state_.index() - 1);
    return append_immediate(Op::phi, type, index);
}

}  // namespace bc::ir
