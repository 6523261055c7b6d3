// Zeroed memory of a fixed size for a file being put together. It comes straight from the system,
// so nothing is cleared twice, and a large one takes few page faults.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace bc {

class ByteBuffer {
public:
    ByteBuffer() = default;
    explicit ByteBuffer(size_t size);
    ByteBuffer(ByteBuffer&& other) noexcept;
    ByteBuffer& operator=(ByteBuffer&& other) noexcept;
    ~ByteBuffer();

    std::span<uint8_t> bytes() { return {mapping_.data(), size_}; }
    std::span<const uint8_t> bytes() const { return {mapping_.data(), size_}; }

private:
    std::span<uint8_t> mapping_;
    size_t size_ = 0;
};

}  // namespace bc
