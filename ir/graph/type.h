// The types of values. Integers have no sign: operations do. A pointer is an i64, and a truth value
// is an i8 that holds 0 or 1. Only the optimizer makes vectors.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

namespace bc::ir {

// clang-format off
enum class Type : uint8_t {
    i8,    i16,    i32,   i64,   f32,   f64,
    i8x16, i16x8,  i32x4, i64x2, f32x4, f64x2,
    i8x32, i16x16, i32x8, i64x4, f32x8, f64x4,
    none,
};
// clang-format on

enum class Sign : uint8_t { is_unsigned, is_signed };

constexpr unsigned scalar_type_count = 6;

// In bytes.
constexpr unsigned size_of(Type type) {
    constexpr std::array<uint8_t, 19> sizes = {1,  2,  4,  8,  4,  8,  16, 16, 16, 16,
                                               16, 16, 32, 32, 32, 32, 32, 32, 0};
    return sizes[static_cast<unsigned>(type)];
}

constexpr unsigned bits_of(Type type) {
    return size_of(type) * 8;
}

constexpr bool is_integer(Type type) {
    return type <= Type::i64;
}

constexpr bool is_float(Type type) {
    return type == Type::f32 || type == Type::f64;
}

constexpr bool is_vector(Type type) {
    return type > Type::f64 && type != Type::none;
}

// A scalar is its own lane.
constexpr Type lane_of(Type type) {
    return static_cast<Type>(static_cast<unsigned>(type) % scalar_type_count);
}

constexpr unsigned lane_count(Type type) {
    return size_of(type) / size_of(lane_of(type));
}

// `size` is 16 or 32.
constexpr Type vector_of(Type lane, unsigned size) {
    return static_cast<Type>(static_cast<unsigned>(lane) + size / 16 * scalar_type_count);
}

// `size` is 1, 2, 4 or 8.
constexpr Type integer_of_size(uint64_t size) {
    return static_cast<Type>(std::countr_zero(size));
}

// The integer vector with the lanes of another.
constexpr Type mask_of(Type vector) {
    return vector_of(integer_of_size(size_of(lane_of(vector))), size_of(vector));
}

constexpr std::string_view name_of(Type type) {
    constexpr std::array<std::string_view, 19> names = {
        "i8",    "i16",   "i32",   "i64",    "f32",   "f64",   "i8x16", "i16x8", "i32x4", "i64x2",
        "f32x4", "f64x2", "i8x32", "i16x16", "i32x8", "i64x4", "f32x8", "f64x4", "none"};
    return names[static_cast<unsigned>(type)];
}

}  // namespace bc::ir
