#include "ir/machine/allocator/checker.h"

#include <catch2/catch.hpp>

namespace bc::ir::machine {
namespace {

using Catch::Contains;

// A constant lives across a call that overwrites register 0, and is then stored.
struct AcrossCall {
    AcrossCall() {
        const Reg value(physical_count);
        original.clear();
        original.instructions = {Instruction::make(Opcode::constant, Type::i64, value),
                                 Instruction::make(Opcode::call, Type::none, {}),
                                 Instruction::make(Opcode::store, Type::i64, {}, value)};
        original.instructions[1].fixed = 1;
        original.fixed_registers.push_back({{}, {Reg(0)}});
        original.order = {original.blocks.add({0, 3})};
    }

    std::string fault(Reg written, Reg read, const std::vector<Insertion>& insertions = {}) const {
        Function allocated = original;
        allocated.instructions[0].def = written;
        allocated.instructions[2].uses[0] = read;
        return find_allocation_fault(original, allocated, insertions).value_or("none");
    }

    Function original;
};

TEST_CASE_METHOD(AcrossCall, "the checker follows a value through registers and slots") {
    const auto by_way_of = [](size_t stored, size_t loaded) {
        return std::vector<Insertion>{{1, spill(Type::i64, SlotId(stored), Reg(0))},
                                      {2, reload(Type::i64, Reg(2), SlotId(loaded))}};
    };
    CHECK(fault(Reg(1), Reg(1)) == "none");
    CHECK(fault(Reg(0), Reg(2), by_way_of(0, 0)) == "none");
    CHECK_THAT(fault(Reg(0), Reg(0)), Contains("instruction 2") && Contains("wrong value"));
    CHECK_THAT(fault(Reg(1), Reg(2)), Contains("wrong value"));
    CHECK_THAT(fault(Reg(0), Reg(2), by_way_of(0, 1)), Contains("wrong value"));
}

}  // namespace
}  // namespace bc::ir::machine
