// What is known of an integer: its signed bounds, and which of its bits may be set.
#pragma once

#include <cstdint>
#include <optional>

#include "ir/graph/op.h"
#include "ir/graph/type.h"
#include "support/bits.h"

namespace bc::ir {

constexpr uint64_t all_bits(Type type) {
    return zero_extend(UINT64_MAX, bits_of(type));
}
constexpr int64_t largest_of(Type type) {
    return static_cast<int64_t>(all_bits(type) >> 1);
}
constexpr int64_t smallest_of(Type type) {
    return ~largest_of(type);
}

struct Range {
    int64_t min = INT64_MIN;
    int64_t max = INT64_MAX;
    uint64_t bits = UINT64_MAX;

    static Range of(Type type) { return {smallest_of(type), largest_of(type), all_bits(type)}; }
    static Range exactly(Type type, int64_t value) {
        return {value, value, static_cast<uint64_t>(value) & all_bits(type)};
    }
    // The whole type if the bounds lie outside it, since the value then wraps.
    static Range between(Type type, __int128_t min, __int128_t max);
    static Range with_bits(Type type, uint64_t bits);

    bool is_exact() const { return min == max; }
    bool is_natural() const { return min >= 0; }
    bool is_truth() const { return min >= 0 && max <= 1; }
    bool fits(Type type) const { return min >= smallest_of(type) && max <= largest_of(type); }

    // Where the two contradict each other, the code is unreachable, and this stays as it is.
    Range narrowed_by(const Range& other) const;
    Range joined_with(const Range& other) const;

    friend bool operator==(const Range&, const Range&) = default;
};

// Of an operation on integers. `right` is ignored by those with one input.
Range range_of(Op op, Type type, Type input_type, const Range& left, const Range& right);
// Whether `left + right` stays inside the type.
bool adds_without_wrapping(Type type, const Range& left, const Range& right);

// The result of an integer compare, if the ranges decide it.
std::optional<bool> decide(Condition condition, const Range& left, const Range& right);
// The range of `left`, given that the compare holds.
Range assuming(Condition condition, Type type, const Range& left, const Range& right);

}  // namespace bc::ir
