#include "frontend/program/type.h"

namespace bc::frontend {

const Member* find_member(const Type& type, Name name) {
    const auto* record = type.as<RecordType>();
    if (record && !record->member_index.empty()) return record->member_index.find(name);
    for (const Member& member : type.members) {
        if (member.name == name) return &member;
    }
    return nullptr;
}

}  // namespace bc::frontend
