// Structs and unions: their members, their layout and the declarations inside them.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// Its members are checked by `complete`, when they are first needed.
RecordType* declare_record(Context& context, const syntax::Record& syntax, Name name);

void complete_record(const Context& context, const RecordType& record, Offset at);
inline const Type* complete(const Context& context, const Type* type, Offset at) {
    const auto* record = type->as<RecordType>();
    if (record && record->state != RecordType::State::complete)
        complete_record(context, *record, at);
    return type;
}

// Places members one after another, as C does.
class Layout {
public:
    // `packing` caps the alignment of members.
    explicit Layout(bool is_union = false, uint32_t packing = UINT32_MAX)
        : is_union_(is_union), packing_(packing) {}

    // Gives the offset.
    uint64_t add(const Type& member);
    uint64_t size() const;
    uint32_t alignment() const { return alignment_; }

private:
    bool is_union_;
    uint32_t packing_;
    uint64_t end_ = 0;
    uint32_t alignment_ = 1;
};

// A declaration inside the struct or one of its bases.
Decl* find_inner_declaration(const Type& type, Name name);

}  // namespace bc::frontend
