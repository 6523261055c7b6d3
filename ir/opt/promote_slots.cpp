// The construction of SSA form by Cytron and others, with a variable for each field of a slot. Phis
// are placed first. A walk down the dominator tree then keeps each field's current value: a store
// replaces it, and a load is put together from it.

#include <cstdlib>
#include <utility>

#include "ir/graph/copier.h"
#include "ir/opt/analysis/phi_placement.h"
#include "ir/opt/analysis/slot_fields.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

class Promoter {
public:
    Promoter(const PassInput& input, const Liveness& liveness, const SlotFields& slots, Writer& out)
        : graph_(input.graph),
          flow_(input.flow),
          slots_(slots),
          out_(out),
          copier_(input.graph, out, &liveness),
          phis_(input.graph.blocks.size()),
          values_(slots.fields().size()) {}

    void run() {
        place_phis();
        copier_.begin_function();
        std::vector<Scope> scopes;
        for (const BlockId block : flow_.tree_order()) {
            for (; !scopes.empty() && !flow_.dominates(scopes.back().block, block);
                 scopes.pop_back()) {
                undo_to(scopes.back().history_size);
            }
            scopes.push_back({block, history_.size()});
            rewrite(block);
        }
    }

private:
    struct Scope {
        BlockId block;
        size_t history_size = 0;
    };

    const Field& field(FieldId id) const { return slots_.fields()[id]; }

    void place_phis() {
        IdVector<FieldId, VariableUses> uses(slots_.fields().size());
        for (const BlockId block : flow_.order()) {
            copier_.for_each_in_body(block, [&](NodeId id) { note_accesses(graph_[id], uses); });
        }
        PhiPlacement placement(graph_, flow_);
        for (const FieldId id : uses.ids()) {
            for (const BlockId block : placement.blocks_for(uses[id])) phis_[block].push_back(id);
        }
    }

    void note_accesses(const Node& node, IdVector<FieldId, VariableUses>& uses) const {
        const auto note = [&](NodeId address, int64_t offset, uint64_t size, bool is_write) {
            const std::optional<SlotAddress> at = slots_.address_of(address, offset);
            if (!at) return;
            for (const FieldId id : slots_.covering(*at, size)) {
                is_write ? uses[id].note_write(node.block) : uses[id].note_read(node.block);
            }
        };
        const auto size = static_cast<uint64_t>(node.immediate);
        if (is_load_or_store(node.op)) {
            note(node.left(), node.immediate, size_of(graph_.accessed_type(node)),
                 node.op == Op::store);
        }
        if (node.op == Op::copy) note(node.right(), 0, size, false);
        if (node.op == Op::copy || node.op == Op::zero) note(node.left(), 0, size, true);
    }

    void rewrite(BlockId block) {
        copier_.start(block);
        for (const FieldId id : phis_[block]) hold(id, out_.phi(field(id).type));
        copier_.for_each_in_body(block, [&](NodeId id) {
            out_.set_position(graph_[id].position);
            if (!rewrite_access(id)) copier_.copy(id);
        });
        copier_.copy_terminator(block, [&](BlockId from, BlockId to) {
            std::vector<NodeId> values = copier_.phi_values(from);
            for (const FieldId id : phis_[to]) values.push_back(value_of(id));
            out_.jump(copier_.block(to), values);
        });
    }

    // Gives false unless the node reaches a promoted slot. A sum that points into one just goes.
    bool rewrite_access(NodeId id) {
        const Node& node = graph_[id];
        if (node.op == Op::copy) return rewrite_copy(node);
        const bool has_offset = is_load_or_store(node.op);
        if (!has_offset && node.op != Op::zero && node.op != Op::add) return false;
        const auto at = slots_.address_of(node.left(), has_offset ? node.immediate : 0);
        if (!at) return false;
        if (node.op == Op::load) copier_.define(id, read(*at, node.type));
        if (node.op == Op::store) write(*at, copier_.value(node.right()));
        if (node.op == Op::zero) {
            for (const FieldId zeroed :
                 slots_.covering(*at, static_cast<uint64_t>(node.immediate))) {
                assign(zeroed, out_.constant(field(zeroed).type, 0));
            }
        }
        return true;
    }

    bool rewrite_copy(const Node& node) {
        const std::optional<SlotAddress> to = slots_.address_of(node.left());
        const std::optional<SlotAddress> from = slots_.address_of(node.right());
        if (!to && !from) return false;
        const SlotAddress known = to ? *to : *from;
        for (const FieldId id : slots_.covering(known, static_cast<uint64_t>(node.immediate))) {
            const int64_t offset = field(id).offset - known.offset;
            if (!to) {
                out_.store(copier_.value(node.left()), value_of(id), offset);
            } else if (from) {
                assign(id, read({from->slot, from->offset + offset}, field(id).type));
            } else {
                assign(id, out_.load(field(id).type, copier_.value(node.right()), offset));
            }
        }
        return true;
    }

    // What was never written is zero.
    NodeId value_of(FieldId id) {
        return values_[id] ? values_[id] : out_.constant(field(id).type, 0);
    }

    void assign(FieldId id, NodeId value) {
        hold(id, value);
        if (field(id).mirror) out_.store(copier_.value(field(id).mirror), value, field(id).offset);
    }

    void hold(FieldId id, NodeId value) {
        history_.emplace_back(id, std::exchange(values_[id], value));
    }

    void undo_to(size_t history_size) {
        for (; history_.size() > history_size; history_.pop_back()) {
            values_[history_.back().first] = history_.back().second;
        }
    }

    // The bytes of a value, moved up by `distance` bytes or down, as another type.
    NodeId reshape(NodeId value, int64_t distance, Type to) {
        const Type from = out_.type_of(value);
        if (distance == 0 && size_of(from) == size_of(to)) {
            return from == to ? value : out_.append(Op::bitcast, to, value);
        }
        if (is_float(from)) value = reshape(value, 0, integer_of_size(size_of(from)));
        if (size_of(from) < 8) value = out_.append(Op::zero_extend, Type::i64, value);
        if (distance != 0) {
            const NodeId count =
                out_.constant(Type::i64, static_cast<uint64_t>(std::abs(distance)) * 8);
            value = out_.append(distance > 0 ? Op::shl : Op::lshr, Type::i64, value, count);
        }
        if (size_of(to) < 8) value = out_.append(Op::truncate, integer_of_size(size_of(to)), value);
        return reshape(value, 0, to);
    }

    NodeId read(SlotAddress at, Type type) {
        const IdRange<FieldId> ids = slots_.covering(at, size_of(type));
        const Type whole = ids.size() == 1 ? type : integer_of_size(size_of(type));
        NodeId value;
        for (const FieldId id : ids) {
            const NodeId part = reshape(value_of(id), field(id).offset - at.offset, whole);
            value = value ? out_.append(Op::bit_or, whole, value, part) : part;
        }
        return reshape(value, 0, type);
    }

    void write(SlotAddress at, NodeId value) {
        for (const FieldId id : slots_.covering(at, size_of(out_.type_of(value)))) {
            assign(id, reshape(value, at.offset - field(id).offset, field(id).type));
        }
    }

    const Graph& graph_;
    const ControlFlow& flow_;
    const SlotFields& slots_;
    Writer& out_;
    Copier copier_;
    IdVector<BlockId, std::vector<FieldId>> phis_;
    IdVector<FieldId, NodeId> values_;
    std::vector<std::pair<FieldId, NodeId>> history_;  // To undo on leaving a block's subtree.
};

}  // namespace

bool promote_slots(const PassInput& input, Writer& out) {
    if (input.graph.slots.empty()) return false;
    const Liveness liveness(input.graph, input.flow);
    const SlotFields slots(input.graph, liveness);
    if (slots.fields().empty()) return false;
    Promoter(input, liveness, slots, out).run();
    return true;
}

}  // namespace bc::ir
