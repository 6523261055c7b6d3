// Calls to and from C, and the memory that functions work on.

#include <catch2/catch.hpp>
#include <csetjmp>
#include <cstdio>
#include <numeric>

#include "support/host_symbols.h"
#include "tests/unit/driver/ir_program.h"

namespace bc::testing {
namespace {

using namespace ir;

template <typename... Fields>
struct Record;
template <typename Last>
struct Record<Last> {
    Last value;
    bool operator==(const Record&) const = default;
};
template <typename First, typename... Rest>
struct Record<First, Rest...> {
    First value;
    Record<Rest...> rest;
    bool operator==(const Record&) const = default;
};

// Uses up the registers before the last record.
template <typename T>
T pick_last(int64_t, double, T, T, T, T, T last, int8_t small) {
    return small == -3 ? last : T{};
}

// The IR function passes its parameters on to C, and C's result back.
template <typename T>
void check_forwarding(const T& value, const std::vector<Leaf>& leaves) {
    const Shape record = Shape::aggregate(sizeof(T), alignof(T), leaves);
    const std::vector<Shape> parameters = {word,   Shape::scalar(Type::f64),
                                           record, record,
                                           record, record,
                                           record, Shape::scalar(Type::i8, Sign::is_signed)};
    IrProgram program;
    const SymbolId callee = program.import("pick_last", reinterpret_cast<void*>(&pick_last<T>));
    const SymbolId forward = program.define(parameters, record, [&](Builder& b) {
        std::vector<Value> arguments(parameters.size());
        for (uint32_t i = 0; i < parameters.size(); ++i) arguments[i] = b.parameter(i);
        std::swap(arguments[2], arguments[6]);
        const Value result = b.stack_slot(sizeof(T), alignof(T));
        b.call(b.symbol_address(callee), {parameters, record}, arguments, result);
        b.ret(result);
    });
    for (const auto& mode : every_mode()) {
        program.load(mode);
        auto* function = program.function<decltype(pick_last<T>)>(forward);
        CHECK(bool{function(1, 2, value, {}, {}, {}, {}, -3) == value});
    }
}

TEST_CASE("aggregates cross the C boundary in both directions") {
    using enum Type;
    check_forwarding(Record<int8_t, int8_t, int8_t>{1, {2, {3}}}, {{0, i8}, {1, i8}, {2, i8}});
    check_forwarding(Record<int64_t, int64_t>{1, {2}}, {{0, i64}, {8, i64}});
    check_forwarding(Record<double, int32_t>{1.5, {2}}, {{0, f64}, {8, i32}});
    check_forwarding(Record<float, int32_t, float>{1.5, {2, {3.5}}},
                     {{0, f32}, {4, i32}, {8, f32}});
    check_forwarding(Record<float, float, float>{1.5, {2.5, {3.5}}},
                     {{0, f32}, {4, f32}, {8, f32}});
    check_forwarding(Record<double, double, double>{1, {2, {3}}}, {{0, f64}, {8, f64}, {16, f64}});
    std::array<int32_t, 75> large{};
    std::iota(large.begin(), large.end(), 1);
    check_forwarding(large, {});
}

TEST_CASE("a variadic call passes floats") {
    IrProgram program;
    const SymbolId print = program.import("sprintf", reinterpret_cast<void*>(&std::sprintf));
    const SymbolId format = program.define({word, word}, {}, [&](Builder& b) {
        const std::array shapes = {word, word, Shape::scalar(Type::f64), Shape::scalar(Type::i32)};
        const std::array arguments = {b.parameter(0), b.parameter(1),
                                      b.float_constant(Type::f64, 2.5), b.constant(Type::i32, 7)};
        b.call(b.symbol_address(print), {shapes, Shape::scalar(Type::i32), 2}, arguments);
        b.ret();
    });
    for (const auto& mode : every_mode()) {
        program.load(mode);
        std::array<char, 16> text{};
        program.function<void(char*, const char*)>(format)(text.data(), "%g %d");
        CHECK(std::string(text.data()) == "2.5 7");
    }
}

int64_t twice(int64_t value) {
    return 2 * value;
}

TEST_CASE("more values than registers live across indirect calls") {
    IrProgram program;
    const SymbolId sum = program.define({word, word}, word, [&](Builder& b) {
        std::vector<Value> values = {b.parameter(1)};
        for (int i = 0; i < 30; ++i) {
            values.push_back(b.call(b.parameter(0), {{&word, 1}, word}, {&values.back(), 1}));
        }
        Value total = b.constant(Type::i64, 0);
        for (const Value value : values) total = b.binary(Op::add, total, value);
        b.ret(total);
    });
    for (const auto& mode : every_mode()) {
        program.load(mode);
        CHECK(program.function<int64_t(decltype(&twice), int64_t)>(sum)(twice, 1) == INT32_MAX);
    }
}

struct Report {
    std::jmp_buf resume;
    int64_t index = 0;
    int64_t length = 0;
};

[[noreturn]] void report_failure(int64_t index, int64_t length, Report* report) {
    report->index = index;
    report->length = length;
    std::longjmp(report->resume, 1);
}

TEST_CASE("a failed check calls its handler with the operands") {
    IrProgram program;
    const SymbolId handler = program.import("report", reinterpret_cast<void*>(&report_failure));
    const SymbolId checked = program.define({word, word}, word, [&](Builder& b) {
        const std::array operands = {b.parameter(1), b.constant(Type::i64, 10), b.parameter(0)};
        b.fail_if(b.compare(Condition::uge, operands[0], operands[1]), handler, operands);
        b.ret(operands[0]);
    });
    for (const auto& mode : every_mode()) {
        program.load(mode);
        auto* function = program.function<int64_t(Report*, int64_t)>(checked);
        Report report;
        CHECK(function(&report, 9) == 9);
        if (setjmp(report.resume) == 0) function(&report, 12);
        CHECK(report.index == 12);
        CHECK(report.length == 10);
    }
}

TEST_CASE("copies and fills touch exactly their bytes") {
    const uint64_t size = GENERATE(1U, 7U, 16U, 45U, 128U, 129U, 300U, 5000U);
    IrProgram program;
    const SymbolId move = program.define({word, word}, word, [&](Builder& b) {
        const Value buffer = b.stack_slot(size, 32);
        b.copy(buffer, b.parameter(1), size);
        b.copy(b.parameter(0), buffer, size);
        b.zero(b.parameter(1), size);
        b.ret(b.binary(Op::bit_and, buffer, b.constant(Type::i64, 31)));
    });
    for (const auto& mode : every_mode()) {
        program.load(mode);
        std::string to(size + 2, 'a');
        std::string from(size + 2, 'b');
        CHECK(program.function<int64_t(char*, char*)>(move)(&to[1], &from[1]) == 0);
        CHECK(to == 'a' + std::string(size, 'b') + 'a');
        CHECK(from == 'b' + std::string(size, '\0') + 'b');
    }
}

TEST_CASE("atomics give the old value") {
    const Type type = GENERATE(Type::i8, Type::i16, Type::i32, Type::i64);
    IrProgram program;
    const SymbolId run = program.define({word}, word, [&](Builder& b) {
        const Value cell = b.parameter(0);
        const auto number = [&](uint64_t value) { return b.constant(type, value); };
        b.atomic_store(cell, number(1));
        const std::array seen = {b.atomic_add(cell, number(2)), b.atomic_swap(cell, number(5)),
                                 b.atomic_compare_swap(cell, number(4), number(9)),
                                 b.atomic_compare_swap(cell, number(5), number(7)),
                                 b.atomic_load(type, cell)};
        Value digits = b.constant(Type::i64, 0);
        for (const Value value : seen) {
            digits = b.binary(Op::add, b.binary(Op::mul, digits, b.constant(Type::i64, 10)),
                              b.convert(value, {}, Type::i64, {}));
        }
        b.ret(digits);
    });
    for (const auto& mode : every_mode()) {
        program.load(mode);
        int64_t cell = 0;
        CHECK(program.function<int64_t(int64_t*)>(run)(&cell) == 13557);
    }
}

TEST_CASE("data holds addresses, and thread-local data works in memory") {
    IrProgram program;
    Module& module = program.module;
    module.thread_local_lookup =
        program.import("__bc_thread_local", find_host_symbol("__bc_thread_local"));
    const SymbolId digits = module.symbols.add({"digits", SymbolKind::data});
    const SymbolId cursor = module.symbols.add({"cursor", SymbolKind::thread_local_data});
    const std::array<uint8_t, 3> bytes = {4, 5, 6};
    const DataAddress second = {0, digits, 1};
    module.data.push_back({digits, Storage::constant, 4, 1, bytes, {}});
    module.data.push_back({cursor, Storage::thread_local_variable, 8, 8, {}, {&second, 1}});
    const SymbolId next = program.define({}, Shape::scalar(Type::i8), [&](Builder& b) {
        const Value at = b.load(Type::i64, b.thread_local_address(cursor));
        b.store(b.thread_local_address(cursor), b.offset_address(at, 1));
        b.ret(b.load(Type::i8, at));
    });
    for (const auto& mode : every_mode()) {
        program.load(mode);
        for (const int expected : {5, 6, 0}) CHECK(program.function<uint8_t()>(next)() == expected);
    }
}

}  // namespace
}  // namespace bc::testing
