// The tests that turn a bad index, pointer or divisor into a message.

#include <algorithm>
#include <initializer_list>

#include "frontend/lower/lowering.h"

namespace bc::frontend::lower {
namespace {

// No system maps the first page, so a null pointer to something smaller faults by itself, and the
// library's handler of that fault reports it at no cost to the code.
constexpr uint64_t unmapped_bytes = 4096;

void fail_if(Lowering& lowering, Value condition, const Static& handler,
             std::initializer_list<Value> details = {}) {
    std::array<Value, 3> operands;
    Value* end = std::copy(details.begin(), details.end(), operands.data());
    if (lowering.runtime.at_compile_time()) {
        *end++ = lowering.word(reinterpret_cast<uintptr_t>(
            lowering.runtime.mark_site({lowering.unit.file, lowering.offset})));
    }
    lowering.builder.fail_if(condition, handler.symbol, {operands.data(), end});
}

Value is_zero(Lowering& lowering, Value value) {
    return lowering.builder.compare(ir::Condition::eq, value,
                                    lowering.builder.constant(lowering.builder.type_of(value), 0));
}

}  // namespace

// The address of the element after the last may be formed. A negative index is a large unsigned
// one.
void check_index(Lowering& lowering, Value index, Value length, Access access) {
    const ir::Condition outside =
        access == Access::contents ? ir::Condition::uge : ir::Condition::ugt;
    fail_if(lowering, lowering.builder.compare(outside, index, length),
            *lowering.runtime.index_failed, {index, length});
}

void check_pointer(Lowering& lowering, Value pointer, uint64_t reach) {
    if (!lowering.has_checks || (reach <= unmapped_bytes && !lowering.runtime.tests_every_pointer))
        return;
    fail_if(lowering, is_zero(lowering, pointer), *lowering.runtime.null_failed);
}

void check_divisor(Lowering& lowering, Value divisor) {
    if (lowering.has_checks)
        fail_if(lowering, is_zero(lowering, divisor), *lowering.runtime.division_failed);
}

void stop_compile_time_call(Lowering& lowering, Value text, Value length) {
    fail_if(lowering, is_zero(lowering, lowering.word(0)), *lowering.runtime.unreachable_reached,
            {text, length});
}

}  // namespace bc::frontend::lower
