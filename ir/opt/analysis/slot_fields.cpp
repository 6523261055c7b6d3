#include "ir/opt/analysis/slot_fields.h"

#include <algorithm>
#include <bit>

#include "support/bits.h"

namespace bc::ir {
namespace {

constexpr uint64_t max_slot_size = 256;
constexpr size_t max_fields = 40;
constexpr unsigned max_offset_bits = 16;
// Beyond this, a slot that is only ever copied is better left to vector moves.
constexpr uint64_t max_copied_size = 32;

// Of two accesses of one size, the float says more: the integer is likely a piece being passed.
bool is_better_hint(Type type, Type known) {
    if (type == Type::none || known == Type::none) return type != Type::none;
    return size_of(type) < size_of(known) || (size_of(type) == size_of(known) && is_float(type));
}

}  // namespace

SlotFields::SlotFields(const Graph& graph, const Liveness& liveness)
    : graph_(graph), addresses_(graph.nodes.size()), slots_(graph.slots.size()) {
    for (const NodeId id : graph.nodes.ids()) {
        if (liveness[id]) scan(id);
    }
    // Copies hand their cuts on, along a chain in either direction.
    for (const NodeId copy : copies_) match_sides(graph[copy]);
    for (size_t i = copies_.size(); i-- > 0;) match_sides(graph[copies_[i]]);
    for (const NodeId copy : copies_) match_sides(graph[copy]);
    for (const SlotId slot : slots_.ids()) {
        if (!slots_[slot].is_kept) cut(slot);
    }
}

void SlotFields::scan(NodeId id) {
    const Node& node = graph_[id];
    const auto size = static_cast<uint64_t>(node.immediate);
    // So many inputs come first that only say where to go. A slot among the others escapes.
    size_t reaching_inputs = 1;
    if (node.op == Op::slot) {
        const uint64_t slot_size = graph_.slots[node.slot()].size;
        if (slot_size > max_slot_size) return;
        addresses_[id] = {node.slot(), 0};
        slots_[node.slot()] = {
            .is_kept = false, .node = id, .first_byte = static_cast<uint32_t>(bytes_.size())};
        bytes_.resize(bytes_.size() + slot_size + 1);
    } else if (const auto term = graph_.constant_in(id, Op::add);
               term && fits_signed(*term, max_offset_bits)) {
        addresses_[id] = addresses_[node.left()];
        addresses_[id].offset += *term;
    } else if (is_load_or_store(node.op)) {
        const Type type = graph_.accessed_type(node);
        note_access(node.left(), node.immediate, size_of(type), type);
        if (node.op == Op::load) note_read(node.left());
    } else if (node.op == Op::zero) {
        note_access(node.left(), 0, size, Type::none);
    } else if (node.op == Op::copy) {
        note_access(node.left(), 0, size, Type::none);
        note_access(node.right(), 0, size, Type::none);
        note_read(node.right());
        copies_.push_back(id);
        reaching_inputs = 2;
    } else {
        reaching_inputs = 0;
    }
    const std::span<const NodeId> inputs = graph_.inputs(node);
    for (size_t i = reaching_inputs; i < inputs.size(); ++i) {
        if (const SlotId slot = addresses_[inputs[i]].slot) slots_[slot].is_kept = true;
    }
}

void SlotFields::note_access(NodeId address, int64_t offset, uint64_t size, Type type) {
    const std::optional<SlotAddress> at = address_of(address, offset);
    if (!at) return;
    SlotInfo& slot = slots_[at->slot];
    if (at->offset < 0 || static_cast<uint64_t>(at->offset) + size > graph_.slots[at->slot].size ||
        is_vector(type)) {
        slot.is_kept = true;
        return;
    }
    Byte* bytes = bytes_at(*at);
    bytes[0].starts_field = bytes[size].starts_field = true;
    if (is_better_hint(type, bytes[0].hint)) bytes[0].hint = type;
    slot.has_scalar_access |= type != Type::none;
}

void SlotFields::note_read(NodeId address) {
    if (const SlotId slot = addresses_[address].slot) slots_[slot].is_read = true;
}

void SlotFields::match_sides(const Node& copy) {
    const std::optional<SlotAddress> to = address_of(copy.left());
    const std::optional<SlotAddress> from = address_of(copy.right());
    if (!to || !from) return;
    Byte* first = bytes_at(*to);
    Byte* second = bytes_at(*from);
    for (int64_t i = 0; i < copy.immediate; ++i) {
        first[i].starts_field |= second[i].starts_field;
        if (is_better_hint(second[i].hint, first[i].hint)) first[i].hint = second[i].hint;
        second[i] = first[i];
    }
    bool& has_scalar_access = slots_[to->slot].has_scalar_access;
    has_scalar_access |= slots_[from->slot].has_scalar_access;
    slots_[from->slot].has_scalar_access = has_scalar_access;
}

// A mirror that nothing reads has been promoted already, and its stores must stay.
void SlotFields::cut(SlotId slot) {
    SlotInfo& info = slots_[slot];
    const auto size = static_cast<uint32_t>(graph_.slots[slot].size);
    const bool is_mirror = graph_.slots[slot].is_mirror;
    const Byte* bytes = bytes_at({slot, 0});
    info.fields.first = static_cast<uint32_t>(fields_.size());
    for (uint32_t offset = 0; offset < size;) {
        uint32_t room = 1;
        while (room < 8 && offset + room < size && !bytes[offset + room].starts_field) ++room;
        const Type hint = bytes[offset].hint;
        const uint32_t aligned = 1U << std::countr_zero(offset | 8U);
        const Type type = hint != Type::none && size_of(hint) <= room
                              ? hint
                              : integer_of_size(std::min(std::bit_floor(room), aligned));
        fields_.add({is_mirror ? info.node : NodeId(), offset, type});
        offset += size_of(type);
    }
    info.fields.last = static_cast<uint32_t>(fields_.size());
    if (info.fields.size() > max_fields || (!info.has_scalar_access && size > max_copied_size) ||
        (is_mirror && !info.is_read)) {
        info.is_kept = true;
        fields_.resize(info.fields.first);
    }
}

IdRange<FieldId> SlotFields::covering(SlotAddress address, uint64_t size) const {
    IdRange<FieldId> range = slots_[address.slot].fields;
    const auto start = static_cast<uint64_t>(address.offset);
    while (range.size() > 1 && fields_[range[1]].offset <= start) ++range.first;
    while (fields_[range[range.size() - 1]].offset >= start + size) --range.last;
    return range;
}

}  // namespace bc::ir
