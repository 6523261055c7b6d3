#include "ir/machine/allocator/pieces.h"

#include <algorithm>

#include "ir/schedule/frequency.h"

namespace bc::ir::machine {
namespace {

auto first_access_from(const Piece& piece, Point point) {
    return std::partition_point(piece.accesses.begin(), piece.accesses.end(),
                                [&](const Access& access) { return access.span.start < point; });
}

bool has_access_in(const Piece& piece, Span span) {
    const auto access = first_access_from(piece, span.start);
    return access != piece.accesses.end() && access->span.start < span.end;
}

bool in_one_instruction(const Access& a, const Access& b) {
    return instruction_at(a.span.start) == instruction_at(b.span.start);
}

// Moves what lies in region i to parts[i], or to the only part.
void distribute(Piece& piece, const Spans& regions, std::span<Piece> parts) {
    const auto part = [&](Spans::const_iterator region) -> Piece& {
        return parts[parts.size() == 1 ? 0 : static_cast<size_t>(region - regions.begin())];
    };
    Spans kept;
    for (Span span : piece.spans) {
        auto region = first_reaching(regions, span.start);
        for (; region != regions.end() && region->start < span.end; ++region) {
            if (span.start < region->start) kept.push_back({span.start, region->start});
            part(region).spans.push_back(
                {std::max(span.start, region->start), std::min(span.end, region->end)});
            span.start = std::min(span.end, region->end);
        }
        if (span.start < span.end) kept.push_back(span);
    }
    piece.spans = std::move(kept);
    std::erase_if(piece.accesses, [&](const Access& access) {
        const auto region = first_reaching(regions, access.span.start);
        if (region == regions.end() || region->start > access.span.start) return false;
        part(region).accesses.push_back(access);
        return true;
    });
}

// What lies between the regions stays in memory.
std::vector<Piece> local_pieces(Piece& piece, const Spans& regions) {
    std::vector<Piece> parts(regions.size(), {.value = piece.value, .is_local = true});
    distribute(piece, regions, parts);
    piece.is_spilled = true;
    return parts;
}

// A lone access that can work on memory gains nothing from a register.
void add_run(Spans& regions, std::span<const Access> run) {
    if (run.size() == 1 && !run.front().needs_register) return;
    Span span = run.front().span;
    for (const Access& access : run) span.end = std::max(span.end, access.span.end);
    regions.push_back(span);
}

}  // namespace

float Piece::use_frequency() const {
    float total = 0;
    for (const Access& access : accesses) total += access.frequency;
    return total;
}

Piece cut_out(Piece& piece, const Spans& regions) {
    Piece part{.value = piece.value, .scope = piece.scope, .carvings = piece.carvings};
    distribute(piece, regions, {&part, 1});
    return part;
}

// The blocks of a loop are next to each other.
Splitter::Splitter(const Function& function, const Lifetimes& lifetimes)
    : function_(function), lifetimes_(lifetimes) {
    for (const Loop& loop : function.loops) {
        const Point start = lifetimes.span_of(loop.header).start;
        const BlockId last = function.order[lifetimes.place_at(start) + loop.block_count - 1];
        loop_spans_.add({start, lifetimes.span_of(last).end});
    }
}

LoopId Splitter::child_around(LoopId scope, LoopId loop) const {
    while (loop && function_.loops[loop].parent != scope) loop = function_.loops[loop].parent;
    return loop;
}

std::vector<LoopId> Splitter::inner_loops(const Piece& piece) const {
    std::vector<LoopId> loops;
    if (function_.loops.empty()) return loops;
    Point point = 0;
    for (const Span& span : piece.spans) {
        for (point = std::max(point, span.start); point < span.end;) {
            const BlockId block = lifetimes_.block_at(point);
            const LoopId loop = child_around(piece.scope, function_.blocks[block].loop);
            if (loop) loops.push_back(loop);
            point = loop ? loop_spans_[loop].end : lifetimes_.span_of(block).end;
        }
    }
    return loops;
}

std::vector<Piece> Splitter::by_loops(Piece& piece, std::span<const LoopId> loops) const {
    Spans regions;
    std::vector<Piece> parts;
    for (const LoopId loop : loops) {
        regions.push_back(loop_spans_[loop]);
        parts.push_back({.value = piece.value, .scope = loop});
    }
    distribute(piece, regions, parts);
    return parts;
}

std::vector<Piece> Splitter::by_blocks(Piece& piece) const {
    const std::span<const Access> accesses = piece.accesses;
    const auto is_parted = [&](const Access& a, const Access& b) {
        const std::vector<Point>& calls = lifetimes_.calls();
        const auto call = std::lower_bound(calls.begin(), calls.end(), a.span.start);
        return lifetimes_.place_at(a.span.start) != lifetimes_.place_at(b.span.start) ||
               (call != calls.end() && *call < b.span.start);
    };
    Spans regions;
    for (size_t first = 0, end = 1; end <= accesses.size(); ++end) {
        if (end < accesses.size() && !is_parted(accesses[end - 1], accesses[end])) continue;
        add_run(regions, accesses.subspan(first, end - first));
        first = end;
    }
    return local_pieces(piece, regions);
}

// A long piece is cut near its middle, so that cutting it down takes no more than n log n.
std::vector<Piece> Splitter::at_widest_gap(Piece& piece) const {
    const std::span<const Access> accesses = piece.accesses;
    const size_t margin = std::max<size_t>(1, accesses.size() / 8);
    size_t best = 0;
    Point widest = 0;
    for (size_t at = margin; at + margin <= accesses.size(); ++at) {
        const Point gap = accesses[at].span.start - accesses[at - 1].span.start;
        if (gap <= widest || in_one_instruction(accesses[at - 1], accesses[at])) continue;
        widest = gap;
        best = at;
    }
    Spans regions;
    if (best != 0) {
        add_run(regions, accesses.first(best));
        add_run(regions, accesses.subspan(best));
    }
    return local_pieces(piece, regions);
}

Splitter::Holes Splitter::holes_around(const Piece& piece, const Spans& conflicts) const {
    Holes holes;
    for (const Span& conflict : conflicts) {
        Point point =
            holes.spans.empty() ? conflict.start : std::max(conflict.start, holes.spans.back().end);
        while (point < conflict.end) {
            const BlockId block = lifetimes_.block_at(point);
            float frequency = function_.blocks[block].frequency;
            // It covers whole instructions, or whole loops that do not use the value.
            Span hole = {read_point(instruction_at(point)),
                         std::min(read_point(instruction_at(conflict.end + 1)),
                                  lifetimes_.span_of(block).end)};
            for (LoopId loop = function_.blocks[block].loop;
                 loop && loop != piece.scope && !has_access_in(piece, loop_spans_[loop]);
                 loop = function_.loops[loop].parent) {
                hole = loop_spans_[loop];
                frequency = function_.blocks[function_.loops[loop].header].frequency / loop_rounds;
            }
            // The value stays out until it is needed again in the block.
            Span* last = holes.spans.empty() ? nullptr : &holes.spans.back();
            if (last != nullptr && lifetimes_.block_at(last->end - 1) == block &&
                !has_access_in(piece, {last->end, hole.start})) {
                last->end = hole.end;
            } else {
                holes.spans.push_back(hole);
                holes.cost += 2 * frequency;
            }
            point = hole.end;
        }
    }
    for (const Span& hole : holes.spans) {
        auto access = first_access_from(piece, hole.start);
        for (; access != piece.accesses.end() && access->span.start < hole.end; ++access) {
            holes.cost += access->frequency;
        }
    }
    return holes;
}

}  // namespace bc::ir::machine
