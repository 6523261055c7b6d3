// Every operation, on the values at the edges of its type and with each kind of operand, must give
// what the constant folder gives. tests/unit/ir/fold_test.cpp ties that to known results.

#include <catch2/catch.hpp>
#include <cmath>

#include "ir/opt/algebra/fold.h"
#include "support/bits.h"
#include "tests/unit/driver/ir_program.h"

namespace bc::testing {
namespace {

using namespace ir;

constexpr std::array integer_types = {Type::i8, Type::i16, Type::i32, Type::i64};
constexpr std::array float_types = {Type::f32, Type::f64};

std::vector<int64_t> samples(Type type) {
    std::vector<int64_t> values;
    if (is_float(type)) {
        for (const double value :
             {0.0, -0.0, 1.0, -1.5, 0.3, 300.7, 0x1p31, -0x1p31, 0x1p63, -0x1p63, 0x1.8p63, 0x1p64,
              1e30, double{INFINITY}, double{NAN}}) {
            values.push_back(float_bits(type, value));
        }
        return values;
    }
    const uint64_t top = uint64_t{1} << (bits_of(type) - 1);
    for (const uint64_t value : std::initializer_list<uint64_t>{0,
                                                                1,
                                                                2,
                                                                3,
                                                                7,
                                                                8,
                                                                9,
                                                                10,
                                                                33,
                                                                100,
                                                                255,
                                                                641,
                                                                65535,
                                                                UINT32_MAX,
                                                                1000000000039,
                                                                top,
                                                                top - 1,
                                                                top + 1,
                                                                top + top / 2 + 1025,
                                                                -uint64_t{1},
                                                                -uint64_t{4},
                                                                -uint64_t{7}}) {
        values.push_back(sign_extend(value, bits_of(type)));
    }
    return values;
}

using Operation = std::function<Value(Builder&, Value, Value)>;
using Oracle = std::function<std::optional<int64_t>(int64_t, int64_t)>;

class Cases {
public:
    // The operands arrive in memory, in registers with junk above them, or as constants.
    void add(std::string name, Type type, const Operation& operation, Oracle oracle) {
        Case entry{std::move(name), type, std::move(oracle), {}};
        const auto from_memory = [=](Builder& b, uint32_t i) {
            return b.load(type, b.parameter(0), int64_t{i} * 8);
        };
        const auto from_register = [=](Builder& b, uint32_t i) {
            const Value bits =
                b.convert(b.parameter(i + 1), {}, integer_of_size(size_of(type)), {});
            return is_float(type) ? b.bitcast(bits, type) : bits;
        };
        entry.forms.push_back({define(operation, from_memory, from_memory), {}, {}});
        entry.forms.push_back({define(operation, from_register, from_register), {}, {}});
        for (const int64_t bits : samples(type)) {
            const auto constant = [=](Builder& b, uint32_t) {
                return b.constant(type, static_cast<uint64_t>(bits));
            };
            entry.forms.push_back({define(operation, from_register, constant), {}, bits});
            entry.forms.push_back({define(operation, constant, from_memory), bits, {}});
        }
        cases_.push_back(std::move(entry));
    }

    void check() {
        for (const driver::CodegenOptions& mode : every_mode()) {
            program_.load(mode);
            for (const Case& entry : cases_) {
                INFO(entry.name << " of " << name_of(entry.type) << " in mode "
                                << static_cast<int>(mode.optimization));
                for (const Form& form : entry.forms) check(entry, form);
            }
        }
        SUCCEED();
    }

private:
    using Source = std::function<Value(Builder&, uint32_t)>;
    struct Form {
        SymbolId function;
        std::optional<int64_t> left;
        std::optional<int64_t> right;
    };
    struct Case {
        std::string name;
        Type type;
        Oracle oracle;
        std::vector<Form> forms;
    };

    SymbolId define(const Operation& operation, const Source& left, const Source& right) {
        return program_.define({word, word, word}, word, [=](Builder& b) {
            const Value first = left(b, 0);
            Value result = operation(b, first, right(b, 1));
            const Type type = b.type_of(result);
            if (is_float(type)) result = b.bitcast(result, integer_of_size(size_of(type)));
            b.ret(b.convert(result, Sign::is_signed, Type::i64, {}));
        });
    }

    void check(const Case& entry, const Form& form) const {
        auto* function =
            program_.function<int64_t(const int64_t*, int64_t, int64_t)>(form.function);
        const auto junk =
            static_cast<int64_t>(uint64_t{0x5a5a5a5a5a5a5a5a} << (bits_of(entry.type) - 1) << 1);
        const std::vector<int64_t> all = samples(entry.type);
        for (const int64_t a : form.left ? std::vector{*form.left} : all) {
            for (const int64_t b : form.right ? std::vector{*form.right} : all) {
                const std::optional<int64_t> expected = entry.oracle(a, b);
                if (!expected) continue;
                const std::array operands = {a ^ junk, b ^ junk};
                const int64_t actual = function(operands.data(), operands[0], operands[1]);
                if (actual != *expected)
                    FAIL(a << ", " << b << ": " << actual << " for " << *expected);
            }
        }
    }

    IrProgram program_;
    std::vector<Case> cases_;
};

void add_operation(Cases& cases, Op op, Type from, Type to) {
    const bool is_binary = info_of(op).input_count == 2;
    cases.add(
        std::string(info_of(op).name), from,
        [=](Builder& b, Value x, Value y) { return b.append(op, to, x, is_binary ? y : Value()); },
        [=](int64_t x, int64_t y) { return fold(op, to, from, x, y); });
}

void add_condition(Cases& cases, Condition condition, Type type) {
    const std::string name(name_of(condition));
    const auto truth = [=](int64_t x, int64_t y) { return int64_t{holds(condition, type, x, y)}; };
    cases.add(
        name, type, [=](Builder& b, Value x, Value y) { return b.compare(condition, x, y); },
        truth);
    cases.add(
        "select by " + name, type,
        [=](Builder& b, Value x, Value y) { return b.select(b.compare(condition, x, y), x, y); },
        [=](int64_t x, int64_t y) { return truth(x, y) != 0 ? x : y; });
    cases.add(
        "branch on " + name, type,
        [=](Builder& b, Value x, Value y) {
            const BlockId yes = b.make_block();
            const BlockId no = b.make_block();
            b.branch(b.compare(condition, x, y), yes, no);
            b.start(yes);
            b.ret(b.constant(Type::i64, 1));
            b.start(no);
            return b.constant(Type::i64, 0);
        },
        truth);
}

TEST_CASE("integer operations agree with the folder") {
    Cases cases;
    for (const Type type : integer_types) {
        for (const Op op :
             {Op::add, Op::sub, Op::mul, Op::sdiv, Op::udiv, Op::srem, Op::urem, Op::bit_and,
              Op::bit_or, Op::bit_xor, Op::shl, Op::lshr, Op::ashr, Op::neg, Op::bit_not}) {
            add_operation(cases, op, type, type);
        }
        if (type >= Type::i32) add_operation(cases, Op::rotl, type, type);
        for (const Type other : integer_types) {
            if (other < type) add_operation(cases, Op::truncate, type, other);
            if (other > type) add_operation(cases, Op::zero_extend, type, other);
            if (other > type) add_operation(cases, Op::sign_extend, type, other);
        }
    }
    add_operation(cases, Op::smul_high, Type::i64, Type::i64);
    add_operation(cases, Op::umul_high, Type::i64, Type::i64);
    cases.check();
}

TEST_CASE("float operations agree with the folder") {
    Cases cases;
    for (const Type type : float_types) {
        for (const Op op : {Op::fadd, Op::fsub, Op::fmul, Op::fdiv, Op::fneg, Op::sqrt}) {
            add_operation(cases, op, type, type);
        }
        add_operation(cases, Op::float_resize, type, type == Type::f32 ? Type::f64 : Type::f32);
        for (const Type integer : {Type::i32, Type::i64}) {
            add_operation(cases, Op::signed_to_float, integer, type);
            add_operation(cases, Op::float_to_signed, type, integer);
        }
        add_operation(cases, Op::unsigned_to_float, Type::i64, type);
        add_operation(cases, Op::float_to_unsigned, type, Type::i64);
    }
    cases.check();
}

TEST_CASE("compares agree with the folder, as values, choices and branches") {
    Cases cases;
    for (unsigned i = 0; i <= static_cast<unsigned>(Condition::fle); ++i) {
        const auto condition = static_cast<Condition>(i);
        const std::span<const Type> types = condition >= Condition::feq
                                                ? std::span<const Type>(float_types)
                                                : std::span<const Type>(integer_types);
        for (const Type type : types) add_condition(cases, condition, type);
    }
    cases.check();
}

TEST_CASE("a float saturates to the range of a narrow integer") {
    Cases cases;
    for (const Type to : {Type::i8, Type::i16, Type::i32}) {
        for (const Sign sign : {Sign::is_signed, Sign::is_unsigned}) {
            const double count = std::ldexp(1, static_cast<int>(bits_of(to)));
            const double low = sign == Sign::is_signed ? -count / 2 : 0;
            cases.add(
                "convert", Type::f64,
                [=](Builder& b, Value x, Value) { return b.convert(x, sign, to, sign); },
                [=](int64_t x, int64_t) {
                    const double value = float_value(Type::f64, x);
                    const double kept =
                        std::isnan(value) ? 0 : std::clamp(value, low, low + count - 1);
                    return sign_extend(static_cast<uint64_t>(static_cast<int64_t>(kept)),
                                       bits_of(to));
                });
        }
    }
    cases.check();
}

TEST_CASE("a switch finds single values, ranges and tables in every type") {
    Cases cases;
    for (const Type type : integer_types) {
        const uint64_t top = uint64_t{1} << (bits_of(type) - 1);
        const std::vector<std::pair<uint64_t, uint64_t>> ranges = {
            {0, 0}, {1, 1}, {3, 7}, {9, 9}, {10, 10}, {100, 100}, {top - 1, top + 1}, {-7, -4}};
        cases.add(
            "switch", type,
            [=](Builder& b, Value x, Value) {
                std::vector<SwitchCase> entries;
                entries.reserve(ranges.size());
                for (const auto& [low, high] : ranges)
                    entries.push_back({low, high, b.make_block()});
                const BlockId otherwise = b.make_block();
                b.switch_on(x, entries, otherwise);
                for (size_t i = 0; i < entries.size(); ++i) {
                    b.start(entries[i].target);
                    b.ret(b.constant(Type::i64, i));
                }
                b.start(otherwise);
                return b.constant(Type::i64, entries.size());
            },
            [=](int64_t x, int64_t) {
                return std::find_if(ranges.begin(), ranges.end(),
                                    [&](const auto& range) {
                                        return zero_extend(static_cast<uint64_t>(x) - range.first,
                                                           bits_of(type)) <=
                                               range.second - range.first;
                                    }) -
                       ranges.begin();
            });
    }
    cases.check();
}

}  // namespace
}  // namespace bc::testing
