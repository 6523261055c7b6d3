// A lifetime is cut into pieces, each of which stays in one place. These are the ways to cut.
#pragma once

#include <vector>

#include "ir/machine/allocator/lifetimes.h"

namespace bc::ir::machine {

struct Piece {
    Reg value;  // The leader whose lifetime this is a part of.
    Spans spans;
    std::vector<Access> accesses;
    LoopId scope;           // The loop that it was cut out for.
    uint8_t carvings = 0;   // How often conflicts were cut out of it.
    bool is_local = false;  // It lies in one block, between two of its accesses.
    bool is_spilled = false;
    float weight = 0;  // What a register is worth to it, for each point that it takes one.
    Reg reg;           // None for memory.

    float use_frequency() const;
};

// Moves what lies in the regions to a new piece.
Piece cut_out(Piece& piece, const Spans& regions);

class Splitter {
public:
    Splitter(const Function& function, const Lifetimes& lifetimes);

    // The loops, directly inside the piece's scope, that it reaches into.
    std::vector<LoopId> inner_loops(const Piece& piece) const;
    // Gives one piece for each of those.
    std::vector<Piece> by_loops(Piece& piece, std::span<const LoopId> loops) const;
    // Gives one for each run of accesses within a block and between calls.
    std::vector<Piece> by_blocks(Piece& piece) const;
    // Gives two halves of a local piece.
    std::vector<Piece> at_widest_gap(Piece& piece) const;

    struct Holes {
        Spans spans;
        float cost = 0;  // Of the moves and memory accesses that they bring.
    };
    // Regions that cover the conflicts, widened so that they are seldom entered.
    Holes holes_around(const Piece& piece, const Spans& conflicts) const;

private:
    LoopId child_around(LoopId scope, LoopId loop) const;

    const Function& function_;
    const Lifetimes& lifetimes_;
    IdVector<LoopId, Span> loop_spans_;
};

}  // namespace bc::ir::machine
