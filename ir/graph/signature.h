// What a function takes and gives, in just the detail that C's calling conventions ask for.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "ir/graph/type.h"

namespace bc::ir {

// A scalar inside an aggregate. Leaves overlap in a union, and may be unaligned in a packed struct.
struct Leaf {
    uint32_t offset = 0;
    Type type = Type::none;
};

// No convention looks inside a larger aggregate, so its leaves may be left out.
constexpr uint32_t max_size_with_leaves = 32;

// A parameter or a result. The default is the result of a function that gives nothing.
struct Shape {
    Type type = Type::none;  // Of a scalar.
    Sign sign = Sign::is_unsigned;
    uint32_t alignment = 0;  // Of an aggregate, like the rest.
    uint32_t size = 0;       // May be 0.
    std::span<const Leaf> leaves;

    static constexpr Shape scalar(Type type, Sign sign = Sign::is_unsigned) {
        return {type, sign, 0, 0, {}};
    }
    static constexpr Shape aggregate(uint32_t size, uint32_t alignment,
                                     std::span<const Leaf> leaves) {
        return {Type::none, Sign::is_unsigned, alignment, size, leaves};
    }

    constexpr bool is_scalar() const { return type != Type::none; }
    constexpr bool is_aggregate() const { return alignment != 0; }
};

struct Signature {
    std::span<const Shape> parameters;
    Shape result;
    // Set for a call of a C-variadic function. `parameters` then describes all of that call's
    // arguments, after C's promotions.
    std::optional<uint32_t> fixed_parameter_count;
};

}  // namespace bc::ir
