// Gives each distinct piece of text a small number, so that names compare and hash as integers.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <vector>

#include "support/arena.h"
#include "support/brief_mutex.h"
#include "support/id.h"

namespace bc {

// Numbers follow the order in which threads met the texts, so no output may depend on them.
using Name = Id<struct NameTag>;

// A text as tables look for it. Most names fit in the head, and so are hashed and compared without
// a loop, or a visit to the memory that they came from.
struct NameKey {
    static constexpr size_t head_size = 16;

    std::array<uint64_t, 2> head = {};  // Zeros follow the text.
    const char* text = nullptr;
    uint32_t size = 0;
    Name name = {};  // In a table; none marks a free entry.

    static NameKey of(std::string_view text);
    // `head_size` bytes can be read at the start of the text, which is not empty.
    static NameKey of_padded(std::string_view text) {
        NameKey key = {{}, text.data(), static_cast<uint32_t>(text.size())};
        std::memcpy(key.head.data(), text.data(), head_size);
        const size_t bits = 8 * text.size();
        key.head[0] &= bits >= 64 ? UINT64_MAX : (uint64_t{1} << bits) - 1;
        key.head[1] &= bits >= 128 ? UINT64_MAX : bits <= 64 ? 0 : (uint64_t{1} << (bits - 64)) - 1;
        return key;
    }

    std::string_view tail() const { return {text + head_size, size - head_size}; }

    size_t hash() const {
        constexpr uint64_t multiplier = 0x9e3779b97f4a7c15;
        uint64_t mixed = head[0] * multiplier;
        mixed = (mixed ^ mixed >> 32 ^ head[1]) * multiplier;
        if (size > head_size) mixed ^= std::hash<std::string_view>()(tail());
        return ((mixed ^ mixed >> 32) * multiplier) >> 32;
    }
    bool matches(const NameKey& other) const {
        return head[0] == other.head[0] && head[1] == other.head[1] && size == other.size &&
               (size <= head_size || tail() == other.tail());
    }
};

// An open-addressed table from text to name. It borrows the texts.
class NameTable {
public:
    Name find(const NameKey& key) const {
        for (size_t index = key.hash() & mask_;; index = (index + 1) & mask_) {
            const NameKey& entry = entries_[index];
            if (!entry.name || entry.matches(key)) return entry.name;
        }
    }
    void add(const NameKey& entry);

private:
    void place(const NameKey& entry);

    size_t mask_ = 1023;
    size_t count_ = 0;
    std::vector<NameKey> entries_ = std::vector<NameKey>(mask_ + 1);
};

// Safe to share between threads.
class Interner {
public:
    // The `known` texts get the first numbers, in order.
    explicit Interner(std::span<const std::string_view> known);

    Name intern(std::string_view text);
    std::string_view text(Name name) const { return name ? *place_of(name) : std::string_view(); }

private:
    // The texts are listed in pieces that double in size and never move, so reading needs no lock.
    static constexpr unsigned first_piece_bits = 10;

    std::string_view* place_of(Name name) const {
        const uint64_t position = name.index() + (uint64_t{1} << first_piece_bits);
        return pieces_[std::bit_width(position) - 1] + (position - std::bit_floor(position));
    }

    std::array<std::string_view*, 33> pieces_ = {};
    alignas(64) BriefMutex mutex_;
    Arena storage_;
    NameTable table_;
    uint32_t count_ = 0;
};

// One thread's way to an interner, which takes the lock only for a text that is new to the thread.
// The texts must outlive it.
class NameCache {
public:
    explicit NameCache(Interner& interner) : interner_(&interner) {}

    Name intern(std::string_view text) { return intern(NameKey::of(text)); }
    Name intern(const NameKey& key) {
        const Name name = table_.find(key);
        return name ? name : learn(key);
    }
    Interner& interner() const { return *interner_; }

private:
    Name learn(NameKey key);

    Interner* interner_;
    NameTable table_;
};

}  // namespace bc
