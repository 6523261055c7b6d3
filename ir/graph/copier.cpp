#include "ir/graph/copier.h"

#include <algorithm>

namespace bc::ir {

Copier::Copier(const Graph& from, Writer& out, const Liveness* liveness)
    : from_(from),
      out_(out),
      liveness_(liveness),
      values_(from.nodes.size()),
      blocks_(from.blocks.size()) {}

void Copier::begin_function() {
    out_.begin();
    out_.reserve_like(from_);
    out_.adopt_layout(from_);
    current_ = from_.entry();
    blocks_[current_] = out_.current_block();
}

NodeId Copier::value(NodeId old) {
    const Node& node = from_[old];
    if (has_home(old) && node.block != current_) {
        if (is_remade(node)) return out_.append(node.op, node.type, value(node.left()));
        settle();
        return out_.load(node.type, home_of(old));
    }
    NodeId& now = values_[old];
    if (now) return now;
    if (node.op != Op::slot) return now = out_.append_immediate(node.op, node.type, node.immediate);
    Slot slot = from_.slots[node.slot()];
    if (site_ && site_->first_scope == 0) slot = {slot.size, slot.alignment};
    if (site_ && slot.home_of) slot.home_of = SlotId(site_->first_slot + slot.home_of.index());
    return now = out_.stack_slot(slot);
}

void Copier::define(NodeId old, NodeId now) {
    values_[old] = now;
    if (has_home(old)) unsettled_.push_back(old);
}

void Copier::settle() {
    for (const NodeId old : unsettled_) out_.store(home_of(old), values_[old]);
    unsettled_.clear();
}

BlockId Copier::block(BlockId old) {
    if (!blocks_[old]) blocks_[old] = out_.make_block();
    return blocks_[old];
}

// A second phi for the same value in another width would hide that it is one.
bool Copier::is_remade(const Node& node) const {
    return is_resize(node.op) && from_[node.left()].op == Op::phi &&
           from_[node.left()].block == node.block;
}

NodeId Copier::home_of(NodeId old) {
    NodeId& slot = homes_[old].slot;
    if (!slot) slot = out_.stack_slot(size_of(from_[old].type), 8);
    return slot;
}

void Copier::will_repeat(FunctionRef<bool(BlockId)> is_repeated) {
    homes_.resize(from_.nodes.size());
    for (const Node& user : from_.nodes) {
        if (!user.block) continue;
        for (const NodeId input : from_.inputs(user)) {
            const Node& node = from_[input];
            if (node.block == user.block || node.role() == Role::leaf) continue;
            if (!is_repeated(node.block)) continue;
            homes_[input].is_needed = true;
            if (is_remade(node)) homes_[node.left()].is_needed = true;
        }
    }
}

bool Copier::start(BlockId old) {
    current_ = old;
    if (blocks_[old] && blocks_[old] == out_.current_block()) return true;
    if (!blocks_[old]) return false;
    out_.start(blocks_[old]);
    if (!out_.is_reachable()) return false;
    out_.attributes(blocks_[old]).is_finished_loop = from_[old].is_finished_loop;
    for (const NodeId phi : from_.phis_of(old)) {
        if (is_wanted(phi)) define(phi, out_.phi(from_[phi].type));
    }
    return true;
}

void Copier::enter(BlockId old, std::span<const NodeId> phi_values) {
    settle();
    current_ = old;
    size_t next = 0;
    for (const NodeId phi : from_.phis_of(old)) {
        if (is_wanted(phi)) define(phi, phi_values[next++]);
    }
}

NodeId Copier::clone(const Node& node, std::span<const NodeId> inputs) {
    if (node.op == Op::call) {
        return out_.append_list(node.op, inputs, out_.adopt_call(from_, node.call()).index());
    }
    if (info_of(node.op).input_count == any_count) {
        return out_.append_list(node.op, inputs, node.immediate);
    }
    std::array<NodeId, 3> fixed;
    std::copy(inputs.begin(), inputs.end(), fixed.begin());
    return out_.append_like(node, fixed);
}

void Copier::take_position(SourcePosition position) {
    if (site_ && (position.line == 0 || (position.scope == 0 && site_->has_prologue))) {
        position = site_->call;
    } else if (site_) {
        position.scope = site_->first_scope == 0
                             ? site_->call.scope
                             : static_cast<uint16_t>(site_->first_scope + position.scope);
    }
    out_.set_position(position);
}

void Copier::copy(NodeId old, SourcePosition position) {
    const Node& node = from_[old];
    take_position(position);
    if (!unsettled_.empty() && node.role() != Role::pinned) settle();
    if (info_of(node.op).input_count != any_count) {
        std::array<NodeId, 3> inputs;
        for (size_t i = 0; i < inputs.size() && node.in[i]; ++i) inputs[i] = value(node.in[i]);
        return define(old, out_.append_like(node, inputs));
    }
    inputs_.clear();
    for (const NodeId input : from_.inputs(node)) inputs_.push_back(value(input));
    define(old, clone(node, inputs_));
}

void Copier::list_phi_values(BlockId from, std::vector<NodeId>& values) {
    settle();
    values.clear();
    const std::span<const NodeId> inputs = from_.inputs(from_.terminator(from));
    if (from_.terminator(from).op != Op::jump || inputs.empty()) return;
    const uint32_t first_phi = from_[from_.successors(from)[0]].region.index() + 1;
    values.reserve(inputs.size());
    for (size_t i = 0; i < inputs.size(); ++i) {
        if (is_wanted(NodeId(first_phi + i))) values.push_back(value(inputs[i]));
    }
}

std::vector<NodeId> Copier::phi_values(BlockId from) {
    std::vector<NodeId> values;
    list_phi_values(from, values);
    return values;
}

void Copier::jump(BlockId from, BlockId to) {
    list_phi_values(from, inputs_);
    out_.jump(block(to), inputs_);
}

void Copier::copy_terminator(BlockId old, Leave leave) {
    const Node& node = from_.terminator(old);
    take_position(node.position);
    settle();
    if (node.op == Op::jump) return leave(old, from_.successors(old)[0]);
    if (node.op == Op::trap) return out_.trap();
    if (node.op != Op::ret) return copy_choice(old, value(node.left()), false, leave);
    inputs_.clear();
    for (const NodeId input : from_.inputs(node)) inputs_.push_back(value(input));
    out_.return_parts(inputs_);
}

void Copier::copy_choice(BlockId old, NodeId chooser, bool is_swapped, Leave leave) {
    const std::span<const BlockId> successors = from_.successors(old);
    const auto is_merge = [&](BlockId to) { return from_[to].predecessor_count > 1; };
    std::vector<BlockId>& targets = targets_;
    targets.clear();
    for (const BlockId to : successors)
        targets.push_back(is_merge(to) ? out_.make_block() : block(to));

    const Node& node = from_.terminator(old);
    if (node.op == Op::branch) {
        out_.branch(chooser, targets[is_swapped ? 1 : 0], targets[is_swapped ? 0 : 1]);
    } else {
        std::vector<SwitchCase> cases;
        for (const SwitchRange& range : from_.ranges(node)) {
            cases.push_back({static_cast<uint64_t>(range.low), static_cast<uint64_t>(range.high),
                             targets[range.successor]});
        }
        out_.switch_on(chooser, cases, targets[0]);
    }
    for (size_t i = 0; i < successors.size(); ++i) {
        if (!is_merge(successors[i])) continue;
        out_.start(targets[i]);
        current_ = old;
        leave(old, successors[i]);
    }
}

void Copier::copy_block(BlockId old) {
    if (!start(old)) return;
    copy_body(old);
    copy_terminator(old);
}

size_t weight_of(const Graph& graph, BlockId block) {
    size_t weight = 0;
    for (const NodeId id : graph.nodes_of(block)) {
        const Node& node = graph[id];
        if (node.op == Op::call) weight += graph.inputs(node).size();
        if (node.op == Op::switch_on) weight += graph.ranges(node).size();
        const bool is_free = node.role() == Role::leaf || node.role() == Role::pinned ||
                             node.op == Op::jump || node.op == Op::truncate;
        if (!is_free) ++weight;
    }
    return weight;
}

}  // namespace bc::ir
