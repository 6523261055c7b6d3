// A bump allocator for objects that die together and need no destructor. One thread uses it at a
// time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace bc {

class Arena {
public:
    // `alignment` is a power of two. The memory is not cleared.
    void* allocate(size_t size, size_t alignment) {
        const size_t padding = -reinterpret_cast<uintptr_t>(next_) & (alignment - 1);
        if (size + padding > static_cast<size_t>(end_ - next_)) return grow(size, alignment);
        std::byte* start = next_ + padding;
        next_ = start + size;
        return start;
    }

    template <typename T, typename... Arguments>
    T* make(Arguments&&... arguments) {
        static_assert(std::is_trivially_destructible_v<T>);
        return new (allocate(sizeof(T), alignof(T))) T{std::forward<Arguments>(arguments)...};
    }

    // Value-initialized elements.
    template <typename T>
    std::span<T> array(size_t count) {
        T* first = storage_for<T>(count);
        std::uninitialized_value_construct_n(first, count);
        return {first, count};
    }

    template <typename Range>
    auto copy(const Range& values) {
        using T = std::remove_cvref_t<decltype(*std::begin(values))>;
        T* first = storage_for<T>(std::size(values));
        std::uninitialized_copy(std::begin(values), std::end(values), first);
        return std::span<T>(first, std::size(values));
    }

    std::string_view copy_text(std::string_view text) { return {copy(text).data(), text.size()}; }

    const std::byte* position() const { return next_; }
    // What has been allocated from that position on, as far as it lies in the newest block.
    std::span<const std::byte> since(const std::byte* start) const;

    // Ends the life of everything allocated, and keeps the newest block for reuse.
    void reset();

private:
    template <typename T>
    T* storage_for(size_t count) {
        static_assert(std::is_trivially_destructible_v<T>);
        // NOLINTNEXTLINE(bugprone-sizeof-expression): T may well be a pointer.
        return static_cast<T*>(allocate(sizeof(T) * count, alignof(T)));
    }
    void* grow(size_t size, size_t alignment);

    std::vector<std::unique_ptr<std::byte[]>> blocks_;
    std::byte* next_ = nullptr;
    std::byte* end_ = nullptr;
};

}  // namespace bc
