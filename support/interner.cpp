#include "support/interner.h"

#include <utility>

namespace bc {

void NameTable::add(std::string_view text, uint32_t hash, Name name) {
    if (++count_ * 2 > entries_.size()) {
        const std::vector<Entry> old =
            std::exchange(entries_, std::vector<Entry>(entries_.size() * 4));
        mask_ = entries_.size() - 1;
        for (const Entry& entry : old) {
            if (entry.name) place(entry);
        }
    }
    place({text, hash, name});
}

void NameTable::place(const Entry& entry) {
    size_t index = entry.hash & mask_;
    while (entries_[index].name) index = (index + 1) & mask_;
    entries_[index] = entry;
}

Interner::Interner(std::span<const std::string_view> known) {
    for (const std::string_view text : known) intern(text);
}

Name Interner::intern(std::string_view text) {
    const uint32_t hash = NameTable::hash_of(text);
    const std::scoped_lock lock(mutex_);
    if (const Name name = table_.find(text, hash)) return name;
    const Name name = texts_.add(storage_.copy_text(text));
    table_.add(texts_[name], hash, name);
    return name;
}

std::string_view Interner::text(Name name) const {
    const std::scoped_lock lock(mutex_);
    return name ? texts_[name] : std::string_view();
}

Name NameCache::learn(std::string_view text, uint32_t hash) {
    const Name name = interner_->intern(text);
    table_.add(text, hash, name);
    return name;
}

}  // namespace bc
