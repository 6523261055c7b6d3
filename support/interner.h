// Gives each distinct piece of text a small number, so that names compare and hash as integers.
#pragma once

#include <cstdint>
#include <cstring>
#include <mutex>
#include <span>
#include <string_view>
#include <vector>

#include "support/arena.h"
#include "support/id.h"

namespace bc {

// Numbers follow the order in which threads met the texts, so no output may depend on them.
using Name = Id<struct NameTag>;

// An open-addressed table from text to name. It borrows the texts.
class NameTable {
public:
    Name find(std::string_view text, uint32_t hash) const {
        for (size_t index = hash & mask_;; index = (index + 1) & mask_) {
            const Entry& entry = entries_[index];
            if (!entry.name || (entry.hash == hash && entry.text == text)) return entry.name;
        }
    }
    void add(std::string_view text, uint32_t hash, Name name);

    static uint32_t hash_of(std::string_view text);

private:
    struct Entry {
        std::string_view text;
        uint32_t hash = 0;
        Name name;
    };
    void place(const Entry& entry);

    size_t mask_ = 1023;
    size_t count_ = 0;
    std::vector<Entry> entries_ = std::vector<Entry>(mask_ + 1);
};

// Safe to share between threads.
class Interner {
public:
    // The `known` texts get the first numbers, in order.
    explicit Interner(std::span<const std::string_view> known);

    Name intern(std::string_view text);
    std::string_view text(Name name) const;

private:
    mutable std::mutex mutex_;
    Arena storage_;
    NameTable table_;
    IdVector<Name, std::string_view> texts_;
};

// One thread's way to an interner, which takes the lock only for a text that is new to the thread.
// The texts must outlive it.
class NameCache {
public:
    explicit NameCache(Interner& interner) : interner_(&interner) {}

    Name intern(std::string_view text) {
        const uint32_t hash = NameTable::hash_of(text);
        const Name name = table_.find(text, hash);
        return name ? name : learn(text, hash);
    }
    Interner& interner() const { return *interner_; }

private:
    Name learn(std::string_view text, uint32_t hash);

    Interner* interner_;
    NameTable table_;
};

inline uint32_t NameTable::hash_of(std::string_view text) {
    constexpr uint64_t multiplier = 0x9e3779b97f4a7c15;
    const auto load = [&]<typename Word>(size_t at, Word word) -> uint64_t {
        std::memcpy(&word, text.data() + at, sizeof word);
        return word;
    };
    const size_t size = text.size();
    uint64_t hash = size;
    if (size >= 4) {
        for (size_t at = 0; at + 8 <= size; at += 8)
            hash = (hash ^ load(at, uint64_t{})) * multiplier;
        hash ^= load((size & ~size_t{7}) + 4 <= size ? size & ~size_t{7} : 0, uint32_t{}) << 32;
        hash ^= load(size - 4, uint32_t{}) << 3;
    } else if (size > 0) {
        hash |= load(0, uint8_t{}) << 8 | load(size / 2, uint8_t{}) << 16 |
                load(size - 1, uint8_t{}) << 24;
    }
    return static_cast<uint32_t>(((hash ^ hash >> 29) * multiplier) >> 32);
}

}  // namespace bc
