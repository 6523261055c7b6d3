#include "support/arena.h"

#include <algorithm>

namespace bc {

void* Arena::grow(size_t size, size_t alignment) {
    constexpr size_t first_block = size_t{32} << 10;
    constexpr size_t most_doublings = 5;
    const size_t usual = first_block << std::min(blocks_.size(), most_doublings);
    const size_t capacity = std::max(usual, size + alignment);
    next_ = blocks_.emplace_back(std::make_unique_for_overwrite<std::byte[]>(capacity)).get();
    end_ = next_ + capacity;
    return allocate(size, alignment);
}

void Arena::reset() {
    if (blocks_.empty()) return;
    blocks_.erase(blocks_.begin(), blocks_.end() - 1);
    next_ = blocks_.back().get();
}

}  // namespace bc
