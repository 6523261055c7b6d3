// Where each value is at each point, once its pieces are assigned, and the moves that take it from
// one piece to the next: within a block, or along an edge.
#pragma once

#include <span>
#include <vector>

#include "ir/machine/allocator/pieces.h"

namespace bc::ir::machine {

// All moves with one point and phase happen at once.
struct Move {
    enum class Phase : uint8_t { after_write, between_pieces };

    Point point = 0;
    Phase phase = Phase::between_pieces;
    Reg value;
    Reg from;  // None for memory, like `to`.
    Reg to;
};

class Placement {
public:
    Placement(const Function& function, const ControlFlow& flow, const Lifetimes& lifetimes,
              std::span<const Piece> pieces);

    // Of a register of the original code. None for memory.
    Reg place_of(Reg reg, Point point) const;
    // In the order of their points and phases.
    std::span<const Move> moves() const { return moves_; }

private:
    // A span of one piece.
    struct Stay {
        Reg value;
        Span span;
        Reg reg;
    };

    void connect(Reg value);
    void connect_within_blocks(Reg value);
    void connect_edges(Reg value, BlockId block);
    void choose_stores(Reg value, size_t first_move);
    bool is_written(Reg value, Span span) const;
    float frequency_at(Point point) const;

    const Function& function_;
    const ControlFlow& flow_;
    const Lifetimes& lifetimes_;
    std::vector<Stay> all_stays_;
    IdVector<Reg, std::span<const Stay>> stays_;  // Of each leader, in ascending order.
    std::vector<Move> moves_;
};

}  // namespace bc::ir::machine
