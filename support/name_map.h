// A table from names to pointers that lives in an arena. An empty one costs nothing, and most
// searches for a name that is not there end at a one-word filter.
#pragma once

#include <cstdint>
#include <span>

#include "support/arena.h"
#include "support/interner.h"

namespace bc {

template <typename T>
class NameMap {
public:
    T* find(Name name) const {
        return (filter_ & filter_bit(name)) ? slot_for(name).value : nullptr;
    }

    // Gives the value that has the name already, if there is one, and then changes nothing.
    T* insert(Name name, T* value, Arena& arena) {
        if (T* existing = find(name)) return existing;
        // Most scopes have a few names, and the smallest table takes three.
        if (++count_ > (capacity_ == 4 ? 3 : capacity_ / 2)) grow(arena);
        slot_for(name) = {name, value};
        filter_ |= filter_bit(name);
        return nullptr;
    }

    bool empty() const { return count_ == 0; }

    // In no particular order.
    template <typename Visitor>
    void for_each(Visitor visit) const {
        for (const Slot& slot : std::span(slots_, capacity_)) {
            if (slot.value) visit(*slot.value);
        }
    }

private:
    struct Slot {
        Name name;
        T* value = nullptr;
    };

    static uint64_t filter_bit(Name name) { return uint64_t{1} << (name.index() % 64); }

    Slot& slot_for(Name name) const {
        uint32_t index =
            static_cast<uint32_t>((name.index() * 0x9e3779b97f4a7c15) >> 32) & (capacity_ - 1);
        while (slots_[index].value && slots_[index].name != name)
            index = (index + 1) & (capacity_ - 1);
        return slots_[index];
    }

    void grow(Arena& arena) {
        const std::span<const Slot> old(slots_, capacity_);
        capacity_ = capacity_ == 0 ? 4 : capacity_ * 4;
        slots_ = arena.array<Slot>(capacity_).data();
        for (const Slot& slot : old) {
            if (slot.value) slot_for(slot.name) = slot;
        }
    }

    uint64_t filter_ = 0;
    Slot* slots_ = nullptr;
    uint32_t capacity_ = 0;
    uint32_t count_ = 0;
};

}  // namespace bc
