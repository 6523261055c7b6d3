#include "ir/opt/algebra/fold.h"

#include <catch2/catch.hpp>
#include <cmath>

namespace bc::ir {
namespace {

using enum Type;

TEST_CASE("integers wrap, and shift counts wrap at the width") {
    CHECK(fold(Op::add, i8, i8, 127, 1) == -128);
    CHECK(fold(Op::mul, i16, i16, 300, 300) == 24464);
    CHECK(fold(Op::shl, i8, i8, 1, 9) == 2);
    CHECK(fold(Op::lshr, i16, i16, -1, -1) == 1);
    CHECK(fold(Op::ashr, i32, i32, -8, 33) == -4);
    CHECK(fold(Op::rotl, i32, i32, INT32_MIN + 1, 1) == 3);
    CHECK(fold(Op::zero_extend, i32, i8, -1, 0) == 255);
}

TEST_CASE("division is defined for all but zero") {
    CHECK(fold(Op::sdiv, i64, i64, INT64_MIN, -1) == INT64_MIN);
    CHECK(fold(Op::srem, i32, i32, INT32_MIN, -1) == 0);
    CHECK(fold(Op::srem, i32, i32, -7, 2) == -1);
    CHECK(fold(Op::udiv, i8, i8, -1, 2) == 127);
    CHECK(fold(Op::udiv, i8, i8, 1, 0) == std::nullopt);
}

TEST_CASE("floats saturate as they become integers") {
    CHECK(fold(Op::float_to_signed, i32, f64, float_bits(f64, 1e10), 0) == INT32_MAX);
    CHECK(fold(Op::float_to_signed, i64, f32, float_bits(f32, -1e30), 0) == INT64_MIN);
    CHECK(fold(Op::float_to_signed, i32, f64, float_bits(f64, -2.9), 0) == -2);
    CHECK(fold(Op::float_to_signed, i32, f64, float_bits(f64, NAN), 0) == 0);
    CHECK(fold(Op::float_to_unsigned, i64, f64, float_bits(f64, -1), 0) == 0);
    CHECK(fold(Op::float_to_unsigned, i64, f64, float_bits(f64, 0x1p64), 0) == -1);
    CHECK(fold(Op::unsigned_to_float, f32, i64, -1, 0) == float_bits(f32, 0x1p64));
}

TEST_CASE("only inequality holds for NaN") {
    const int64_t nan = float_bits(f64, NAN);
    CHECK(holds(Condition::fne, f64, nan, nan));
    for (const Condition condition : {Condition::feq, Condition::flt, Condition::fge}) {
        CHECK_FALSE(holds(condition, f64, nan, nan));
    }
    CHECK(holds(Condition::ugt, i8, -1, 1));
    CHECK(holds(Condition::sle, i8, -1, 1));
}

}  // namespace
}  // namespace bc::ir
