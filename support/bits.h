// Arithmetic on sizes and on integers of any width held in 64 bits.
#pragma once

#include <cstdint>

namespace bc {

// `alignment` is a power of two.
constexpr uint64_t align_up(uint64_t value, uint64_t alignment) {
    return (value + alignment - 1) & ~(alignment - 1);
}

// In these four, `bits` is from 1 to 64.
constexpr uint64_t zero_extend(uint64_t value, unsigned bits) {
    return value << (64 - bits) >> (64 - bits);
}

constexpr int64_t sign_extend(uint64_t value, unsigned bits) {
    return static_cast<int64_t>(value << (64 - bits)) >> (64 - bits);
}

constexpr bool fits_unsigned(uint64_t value, unsigned bits) {
    return zero_extend(value, bits) == value;
}

constexpr bool fits_signed(int64_t value, unsigned bits) {
    return sign_extend(static_cast<uint64_t>(value), bits) == value;
}

}  // namespace bc
