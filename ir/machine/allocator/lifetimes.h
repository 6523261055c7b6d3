// Where each register of a machine function holds a value that is still needed.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "ir/machine/function.h"

namespace bc::ir::machine {

// Instruction i reads at point 2i and writes at 2i + 1.
using Point = uint32_t;

constexpr Point read_point(uint32_t instruction) {
    return 2 * instruction;
}
constexpr Point write_point(uint32_t instruction) {
    return 2 * instruction + 1;
}
constexpr bool is_read_point(Point point) {
    return point % 2 == 0;
}
constexpr uint32_t instruction_at(Point point) {
    return point / 2;
}

// Up to `end`, without it.
struct Span {
    Point start = 0;
    Point end = 0;
};

// In ascending order, and disjoint.
using Spans = std::vector<Span>;

// The first span that ends after the point.
Spans::const_iterator first_reaching(const Spans& spans, Point point);

struct Access {
    Span span;  // The points at which the value must be in place.
    float frequency = 0;
    bool is_write = false;
    bool needs_register = true;
    Reg partner;  // Sharing a register with this one would save a move.
};

struct Lifetime {
    Spans spans;
    std::vector<Access> accesses;  // In ascending order.
    Type type = Type::none;
    bool is_merged = false;
    // Set if the one definition can be repeated, which is better than a spill.
    std::optional<Instruction> recipe;
};

// Virtual registers that a move joins, and that are never live together, are merged into one.
class Lifetimes {
public:
    Lifetimes(const Function& function, const ControlFlow& flow);

    // The register that stands for all those merged with this one. Only it has a lifetime.
    Reg leader(Reg reg) const { return leaders_[reg]; }
    // Of a physical register, the spans in which the code itself uses it.
    const Lifetime& operator[](Reg reg) const { return lifetimes_[reg]; }
    IdRange<Reg> virtuals() const {
        return {physical_count, static_cast<uint32_t>(lifetimes_.size())};
    }

    // By place in the function's order.
    size_t place_at(Point point) const { return places_[instruction_at(point)]; }
    BlockId block_at(Point point) const { return function_.order[place_at(point)]; }
    Span span_of(BlockId block) const {
        return {read_point(function_.blocks[block].first), read_point(function_.blocks[block].end)};
    }
    // The write points of the calls.
    const std::vector<Point>& calls() const { return calls_; }

private:
    void scan(BlockId block);
    void extend_through_blocks(Lifetime& lifetime, Reg reg, const ControlFlow& flow);
    void coalesce();
    void merge(Reg first, Reg second);
    Reg find_leader(Reg reg);
    void list_accesses(uint32_t index, float frequency);

    const Function& function_;
    IdVector<Reg, Lifetime> lifetimes_;
    IdVector<Reg, Reg> leaders_;
    std::vector<uint32_t> places_;
    std::vector<Point> calls_;

    // For the register being extended.
    struct BlockMarks {
        Reg live_out;
        Reg seen;
        uint32_t last_span = 0;
    };
    IdVector<BlockId, BlockMarks> marks_;
};

}  // namespace bc::ir::machine
