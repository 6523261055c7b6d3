// Evaluates operations on constants, exactly as the generated code would. Constants are bits,
// sign-extended from their type.
#pragma once

#include <cstdint>
#include <optional>

#include "ir/graph/op.h"
#include "ir/graph/type.h"

namespace bc::ir {

// Gives nothing where the operation traps, or where its result is a NaN, whose bits are the
// target's business. `right` is ignored by operations with one input.
std::optional<int64_t> fold(Op op, Type type, Type input_type, int64_t left, int64_t right);

bool holds(Condition condition, Type type, int64_t left, int64_t right);

double float_value(Type type, int64_t bits);
int64_t float_bits(Type type, double value);

}  // namespace bc::ir
