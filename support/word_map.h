// Finds things by a short list of words that describes them, such as the parts of a type.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "support/arena.h"

namespace bc {

constexpr uint64_t mix(uint64_t hash, uint64_t word) {
    return (hash ^ hash >> 32 ^ word) * 0x9e3779b97f4a7c15;
}

class WordKey {
public:
    WordKey() { words_.reserve(8); }

    void add(uint64_t word) {
        words_.push_back(word);
        hash_ = mix(hash_, word);
    }
    void add(const void* subject) { add(reinterpret_cast<uintptr_t>(subject)); }

    std::span<const uint64_t> words() const { return words_; }
    uint32_t hash() const { return static_cast<uint32_t>(hash_ >> 32); }

    friend bool operator==(const WordKey&, const WordKey&) = default;

private:
    uint64_t hash_ = 0;
    std::vector<uint64_t> words_;
};

// A search or a growth touches only the small slots, until a hash is equal: most keys are new, and
// the entries are long out of the cache.
template <typename T>
class WordMap {
public:
    T* find(const WordKey& key) const {
        for (size_t index = key.hash() & mask(); slots_[index].entry;
             index = (index + 1) & mask()) {
            if (slots_[index].hash != key.hash()) continue;
            const Entry& entry = entries_[slots_[index].entry - 1];
            if (std::ranges::equal(entry.words, key.words())) return entry.value;
        }
        return nullptr;
    }

    // The key is new. It is copied to the arena.
    void insert(const WordKey& key, T* value, Arena& arena) {
        entries_.push_back({arena.copy(key.words()), value});
        if (2 * entries_.size() > slots_.size()) {
            for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
                if (slot.entry) place(slot);
            }
        }
        place({key.hash(), static_cast<uint32_t>(entries_.size())});
    }

private:
    struct Slot {
        uint32_t hash = 0;
        uint32_t entry = 0;  // From one.
    };
    struct Entry {
        std::span<const uint64_t> words;
        T* value;
    };

    size_t mask() const { return slots_.size() - 1; }
    void place(Slot slot) {
        size_t index = slot.hash & mask();
        while (slots_[index].entry) index = (index + 1) & mask();
        slots_[index] = slot;
    }

    std::vector<Slot> slots_ = std::vector<Slot>(256);
    std::vector<Entry> entries_;
};

}  // namespace bc
