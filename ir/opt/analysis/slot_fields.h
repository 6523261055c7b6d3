// Cuts the slots that are only accessed at known offsets into fields, at every point where an
// access starts or ends. So each access covers whole fields, however unions and casts mix them.
#pragma once

#include <optional>
#include <vector>

#include "ir/graph/liveness.h"

namespace bc::ir {

using FieldId = Id<struct FieldTag>;

struct Field {
    NodeId mirror;  // The slot, if it is to be kept up to date.
    uint32_t offset = 0;
    Type type = Type::none;
};

struct SlotAddress {
    SlotId slot;
    int64_t offset = 0;
};

class SlotFields {
public:
    SlotFields(const Graph& graph, const Liveness& liveness);

    const IdVector<FieldId, Field>& fields() const { return fields_; }
    // Set if the address points into a slot that is cut up.
    std::optional<SlotAddress> address_of(NodeId address, int64_t offset = 0) const {
        const SlotAddress& known = addresses_[address];
        if (!known.slot || slots_[known.slot].is_kept) return std::nullopt;
        return SlotAddress{known.slot, known.offset + offset};
    }
    // The fields that hold any of these bytes.
    IdRange<FieldId> covering(SlotAddress address, uint64_t size) const;

private:
    // What is known of one byte of a slot.
    struct Byte {
        bool starts_field = false;
        Type hint = Type::none;  // The narrowest access that starts here.
    };
    struct SlotInfo {
        bool is_kept = true;
        bool has_scalar_access = false;
        bool is_read = false;
        NodeId node;
        uint32_t first_byte = 0;
        IdRange<FieldId> fields;
    };

    void scan(NodeId id);
    void note_access(NodeId address, int64_t offset, uint64_t size, Type type);
    void note_read(NodeId address);
    void match_sides(const Node& copy);
    void cut(SlotId slot);
    Byte* bytes_at(SlotAddress address) {
        return &bytes_[slots_[address.slot].first_byte + static_cast<size_t>(address.offset)];
    }

    const Graph& graph_;
    IdVector<NodeId, SlotAddress> addresses_;
    IdVector<SlotId, SlotInfo> slots_;
    std::vector<Byte> bytes_;
    std::vector<NodeId> copies_;
    IdVector<FieldId, Field> fields_;
};

}  // namespace bc::ir
