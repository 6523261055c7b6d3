// Turns the cases of a switch into a binary search whose leaves are tests and jump tables.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ir/graph/graph.h"

namespace bc::ir::machine {

// Steps run in order. Values are signed.
struct SwitchStep {
    enum class Kind : uint8_t {
        split,     // If the value is at least `low`, go on at step `target`.
        test,      // If it is from `low` to `high`, leave for successor `target`.
        table,     // Leave as `ranges`, from `low` to `high`, say, or else by the default.
        otherwise  // Leave by the default.
    };

    Kind kind = Kind::otherwise;
    int64_t low = 0;
    int64_t high = 0;
    uint32_t target = 0;
    std::span<const SwitchRange> ranges;

    uint64_t distance() const { return static_cast<uint64_t>(high) - static_cast<uint64_t>(low); }
};

std::vector<SwitchStep> plan_switch(std::span<const SwitchRange> ranges);

// The successor for each value from `low` to `high`.
std::vector<uint32_t> table_entries(const SwitchStep& table);

}  // namespace bc::ir::machine
