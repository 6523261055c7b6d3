#include "support/arena.h"

#include <algorithm>
#include <functional>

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

std::span<const std::byte> Arena::since(const std::byte* start) const {
    if (blocks_.empty()) return {};
    const std::byte* block = blocks_.back().get();
    const bool is_in_block =
        std::less_equal()(block, start) && std::less_equal<const std::byte*>()(start, next_);
    return {is_in_block ? start : block, next_};
}

void Arena::reset() {
    if (blocks_.empty()) return;
    blocks_.erase(blocks_.begin(), blocks_.end() - 1);
    next_ = blocks_.back().get();
}

}  // namespace bc
