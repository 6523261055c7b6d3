#include "support/interner.h"

#include <mutex>
#include <utility>

namespace bc {

NameKey NameKey::of(std::string_view text) {
    NameKey key = {{}, text.data(), static_cast<uint32_t>(text.size())};
    text.copy(reinterpret_cast<char*>(key.head.data()), head_size);
    return key;
}

void NameTable::add(const NameKey& entry) {
    if (++count_ * 2 > entries_.size()) {
        const std::vector<NameKey> old =
            std::exchange(entries_, std::vector<NameKey>(entries_.size() * 4));
        mask_ = entries_.size() - 1;
        for (const NameKey& kept : old) {
            if (kept.name) place(kept);
        }
    }
    place(entry);
}

void NameTable::place(const NameKey& entry) {
    size_t index = entry.hash() & mask_;
    while (entries_[index].name) index = (index + 1) & mask_;
    entries_[index] = entry;
}

Interner::Interner(std::span<const std::string_view> known) {
    for (const std::string_view text : known) intern(text);
}

Name Interner::intern(std::string_view text) {
    NameKey key = NameKey::of(text);
    const std::scoped_lock lock(mutex_);
    if (const Name name = table_.find(key)) return name;
    const uint64_t position = count_ + (uint64_t{1} << first_piece_bits);
    if (std::has_single_bit(position))
        pieces_[std::countr_zero(position)] = storage_.array<std::string_view>(position).data();
    key.name = Name(count_++);
    key.text = (*place_of(key.name) = storage_.copy_text(text)).data();
    table_.add(key);
    return key.name;
}

Name NameCache::learn(NameKey key) {
    key.name = interner_->intern({key.text, key.size});
    table_.add(key);
    return key.name;
}

}  // namespace bc
