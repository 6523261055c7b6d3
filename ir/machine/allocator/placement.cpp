#include "ir/machine/allocator/placement.h"

#include <algorithm>
#include <tuple>

namespace bc::ir::machine {

Placement::Placement(const Function& function, const ControlFlow& flow, const Lifetimes& lifetimes,
                     std::span<const Piece> pieces)
    : function_(function), flow_(flow), lifetimes_(lifetimes), stays_(function.registers.size()) {
    for (const Piece& piece : pieces) {
        for (const Span& span : piece.spans) all_stays_.push_back({piece.value, span, piece.reg});
    }
    std::sort(all_stays_.begin(), all_stays_.end(), [](const Stay& a, const Stay& b) {
        return std::tie(a.value, a.span.start) < std::tie(b.value, b.span.start);
    });
    for (const Stay& stay : all_stays_) {
        std::span<const Stay>& stays = stays_[stay.value];
        stays = {stays.empty() ? &stay : stays.data(), stays.size() + 1};
    }
    for (const Reg value : lifetimes.virtuals()) connect(value);
    std::stable_sort(moves_.begin(), moves_.end(), [](const Move& a, const Move& b) {
        return std::tie(a.point, a.phase) < std::tie(b.point, b.phase);
    });
}

Reg Placement::place_of(Reg reg, Point point) const {
    if (is_physical(reg)) return reg;
    const std::span<const Stay> stays = stays_[lifetimes_.leader(reg)];
    return std::partition_point(stays.begin(), stays.end(),
                                [&](const Stay& stay) { return stay.span.end <= point; })
        ->reg;
}

float Placement::frequency_at(Point point) const {
    return function_.blocks[lifetimes_.block_at(point)].frequency;
}

void Placement::connect(Reg value) {
    const std::span<const Stay> stays = stays_[value];
    const auto differs = [&](const Stay& stay) { return stay.reg != stays.front().reg; };
    if (std::none_of(stays.begin(), stays.end(), differs)) return;
    const size_t first_move = moves_.size();
    connect_within_blocks(value);
    for (const Span& span : lifetimes_[value].spans) {
        for (size_t place = lifetimes_.place_at(span.start);
             place <= lifetimes_.place_at(span.end - 1); ++place) {
            const BlockId block = function_.order[place];
            if (lifetimes_.span_of(block).start >= span.start) connect_edges(value, block);
        }
    }
    choose_stores(value, first_move);
}

bool Placement::is_written(Reg value, Span span) const {
    const std::vector<Access>& accesses = lifetimes_[value].accesses;
    auto access = std::partition_point(accesses.begin(), accesses.end(),
                                       [&](const Access& a) { return a.span.start < span.start; });
    for (; access != accesses.end() && access->span.start < span.end; ++access) {
        if (access->is_write) return true;
    }
    return false;
}

// A value that was only loaded and read need not be stored again.
void Placement::connect_within_blocks(Reg value) {
    const std::span<const Stay> stays = stays_[value];
    bool is_fresh_from_memory = false;
    for (size_t i = 1; i < stays.size(); ++i) {
        const Stay& before = stays[i - 1];
        const Point point = stays[i].span.start;
        const bool flows_on = before.span.end == point &&
                              lifetimes_.span_of(lifetimes_.block_at(point)).start != point &&
                              !is_written(value, {point, point + 1});
        const bool is_saved =
            is_fresh_from_memory && !stays[i].reg &&
            lifetimes_.place_at(before.span.start) == lifetimes_.place_at(point) &&
            !is_written(value, before.span);
        if (flows_on && before.reg != stays[i].reg && !is_saved) {
            moves_.push_back({point, Move::Phase::between_pieces, value, before.reg, stays[i].reg});
        }
        is_fresh_from_memory = flows_on && !before.reg;
    }
}

// No edge leads from a branch to a merge, so one of its ends belongs to it alone.
void Placement::connect_edges(Reg value, BlockId block) {
    const Point top = lifetimes_.span_of(block).start;
    const Reg to = place_of(value, top);
    for (const BlockId source : flow_.predecessors(block)) {
        const Point bottom = lifetimes_.span_of(source).end - 1;
        const Reg from = place_of(value, bottom);
        if (from == to) continue;
        const Point point = function_.successors(source).size() == 1 ? bottom : top;
        moves_.push_back({point, Move::Phase::between_pieces, value, from, to});
    }
}

// A value is stored either each time it leaves a register, or each time it is written.
void Placement::choose_stores(Reg value, size_t first_move) {
    const auto moves = moves_.begin() + static_cast<ptrdiff_t>(first_move);
    float on_leaving = 0;
    for (auto move = moves; move != moves_.end(); ++move) {
        if (!move->to) on_leaving += frequency_at(move->point);
    }
    std::vector<Move> stores;
    float on_writing = 0;
    for (const Access& access : lifetimes_[value].accesses) {
        const Reg reg = access.is_write ? place_of(value, access.span.start) : Reg();
        if (!reg || lifetimes_[value].recipe) continue;
        stores.push_back({access.span.end, Move::Phase::after_write, value, reg, {}});
        on_writing += access.frequency;
    }
    if (on_writing >= on_leaving) return;
    moves_.erase(std::remove_if(moves, moves_.end(), [](const Move& move) { return !move.to; }),
                 moves_.end());
    moves_.insert(moves_.end(), stores.begin(), stores.end());
}

}  // namespace bc::ir::machine
