// The order in which functions are inlined into each other: callees first.
#pragma once

#include <cstdint>
#include <vector>

namespace bc::ir {

struct CallOrder {
    // A function refers only to those of earlier levels, and to those in a cycle with it.
    std::vector<std::vector<uint32_t>> levels;
    std::vector<bool> is_recursive;
};

// `callees[f]` lists the functions that f refers to.
CallOrder order_calls(const std::vector<std::vector<uint32_t>>& callees);

}  // namespace bc::ir
