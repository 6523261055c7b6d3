// Asks for memory ahead of its use. Many such requests are served at once, where a walk along
// pointers waits for one cache line after another.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace bc {

// Only the start of a long range: the processor foresees the rest by itself.
template <typename T>
void prefetch(std::span<T> elements) {
    constexpr size_t cache_line = 64;
    constexpr size_t most_bytes = 4096;
    const std::span<const std::byte> bytes = std::as_bytes(elements);
    for (size_t offset = 0; offset < std::min(bytes.size(), most_bytes); offset += cache_line)
        __builtin_prefetch(&bytes[offset]);
    if (!bytes.empty()) __builtin_prefetch(&bytes.back());
    asm volatile("");  // Or gcc finds that the function does nothing, and drops its calls.
}

template <typename T>
void prefetch(const T* object) {
    if (object) prefetch(std::span(object, 1));
}

// For a loop that is at `index`: the element that it reaches `distance` turns later, if any.
template <typename T>
T* ahead(std::span<T* const> elements, size_t index, size_t distance) {
    return index + distance < elements.size() ? elements[index + distance] : nullptr;
}

}  // namespace bc
