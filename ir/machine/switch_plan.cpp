#include "ir/machine/switch_plan.h"

#include <algorithm>

namespace bc::ir::machine {
namespace {

constexpr size_t min_table_ranges = 4;
constexpr uint64_t max_entries_per_range = 10;

uint64_t distance(int64_t low, int64_t high) {
    return static_cast<uint64_t>(high) - static_cast<uint64_t>(low);
}

// Cuts at the widest gap near the middle, so that dense runs stay whole and the depth logarithmic.
size_t choose_split(std::span<const SwitchRange> ranges) {
    const auto gap = [&](size_t at) { return distance(ranges[at - 1].high, ranges[at].low); };
    const size_t margin = std::max<size_t>(1, ranges.size() / 8);
    size_t best = ranges.size() / 2;
    for (size_t at = margin; at <= ranges.size() - margin; ++at) {
        if (gap(at) / 2 > gap(best)) best = at;
    }
    return best;
}

void plan(std::span<const SwitchRange> ranges, std::vector<SwitchStep>& steps) {
    using enum SwitchStep::Kind;
    if (ranges.size() < min_table_ranges) {
        for (const SwitchRange& range : ranges) {
            steps.push_back({test, range.low, range.high, range.successor, {}});
        }
    } else if (distance(ranges.front().low, ranges.back().high) <
               ranges.size() * max_entries_per_range) {
        return steps.push_back({table, ranges.front().low, ranges.back().high, 0, ranges});
    } else {
        const size_t at = choose_split(ranges);
        const size_t index = steps.size();
        steps.push_back({split, ranges[at].low, 0, 0, {}});
        plan(ranges.first(at), steps);
        steps[index].target = static_cast<uint32_t>(steps.size());
        return plan(ranges.subspan(at), steps);
    }
    steps.emplace_back();
}

}  // namespace

std::vector<SwitchStep> plan_switch(std::span<const SwitchRange> ranges) {
    std::vector<SwitchStep> steps;
    plan(ranges, steps);
    return steps;
}

std::vector<uint32_t> table_entries(const SwitchStep& table) {
    std::vector<uint32_t> entries(distance(table.low, table.high) + 1);
    for (const SwitchRange& range : table.ranges) {
        std::fill_n(&entries[distance(table.low, range.low)], distance(range.low, range.high) + 1,
                    range.successor);
    }
    return entries;
}

}  // namespace bc::ir::machine
