#include "ir/machine/allocator/lifetimes.h"

#include <algorithm>

namespace bc::ir::machine {
namespace {

// Merging copies spans, so without a limit a long chain of merges would be quadratic.
constexpr size_t max_merged_spans = 512;

constexpr float copy_worth = 4;

bool starts_earlier(const Span& a, const Span& b) {
    return a.start < b.start;
}

// Joins the sorted spans that touch.
void compact(Spans& spans) {
    size_t kept = 0;
    for (const Span& span : spans) {
        if (kept != 0 && span.start <= spans[kept - 1].end) {
            spans[kept - 1].end = std::max(spans[kept - 1].end, span.end);
        } else {
            spans[kept++] = span;
        }
    }
    spans.resize(kept);
}

bool overlap(const Spans& few, const Spans& many) {
    return std::any_of(few.begin(), few.end(), [&](const Span& span) {
        const auto other = first_reaching(many, span.start);
        return other != many.end() && other->start < span.end;
    });
}

Span read_span(const Instruction& instruction, uint32_t index, size_t operand) {
    return {read_point(index), write_point(index) + (instruction.reads_late(operand) ? 1 : 0)};
}

bool wants_first(const Instruction& instruction) {
    return instruction.def && instruction.uses[0] &&
           (instruction.opcode == Opcode::copy || instruction.overlap == Overlap::prefer_first ||
            instruction.overlap == Overlap::only_first);
}

}  // namespace

Spans::const_iterator first_reaching(const Spans& spans, Point point) {
    return std::partition_point(spans.begin(), spans.end(),
                                [&](const Span& span) { return span.end <= point; });
}

Lifetimes::Lifetimes(const Function& function, const ControlFlow& flow)
    : function_(function), lifetimes_(function.registers.size()), marks_(function.blocks.size()) {
    for (uint32_t place = 0; place < function.order.size(); ++place) {
        places_.resize(function.blocks[function.order[place]].end, place);
        scan(function.order[place]);
    }
    for (const Reg reg : lifetimes_.ids()) leaders_.add(reg);
    for (const Reg reg : virtuals()) {
        lifetimes_[reg].type = function.registers[reg].type;
        extend_through_blocks(lifetimes_[reg], reg, flow);
    }
    coalesce();
    for (uint32_t index = 0; index < function.instructions.size(); ++index) {
        list_accesses(index, function.blocks[block_at(read_point(index))].frequency);
    }
}

// A write opens a span, and a read stretches the latest one, or opens one at the top of the block.
void Lifetimes::scan(BlockId block) {
    const Point top = span_of(block).start;
    const auto read = [&](Reg reg, Point end) {
        Spans& spans = lifetimes_[reg].spans;
        if (spans.empty() || spans.back().end <= top) spans.push_back({top, end});
        spans.back().end = std::max(spans.back().end, end);
    };
    for (uint32_t i = function_.blocks[block].first; i < function_.blocks[block].end; ++i) {
        const Instruction& instruction = function_.instructions[i];
        const FixedRegisters& fixed = function_.fixed_registers[instruction.fixed];
        const Span written = {write_point(i), write_point(i) + 1};
        for (size_t operand = 0; operand < instruction.uses.size(); ++operand) {
            const Reg reg = instruction.uses[operand];
            if (reg) read(reg, read_span(instruction, i, operand).end);
        }
        for (const Reg reg : fixed.reads) read(reg, write_point(i));
        for (const Reg reg : fixed.writes) lifetimes_[reg].spans.push_back(written);
        if (instruction.def) lifetimes_[instruction.def].spans.push_back(written);
        if (instruction.opcode == Opcode::call) calls_.push_back(write_point(i));
    }
}

// Walks up from each block that reads the register before writing it.
void Lifetimes::extend_through_blocks(Lifetime& lifetime, Reg reg, const ControlFlow& flow) {
    Spans& spans = lifetime.spans;
    const auto is_live_in = [](const Span& span) { return is_read_point(span.start); };
    if (std::none_of(spans.begin(), spans.end(), is_live_in)) return;

    std::vector<BlockId> pending;
    for (uint32_t i = 0; i < spans.size(); ++i) {
        const BlockId block = block_at(spans[i].start);
        marks_[block].seen = reg;
        marks_[block].last_span = i;
        if (is_live_in(spans[i])) pending.push_back(block);
    }
    while (!pending.empty()) {
        const BlockId block = pending.back();
        pending.pop_back();
        for (const BlockId source : flow.predecessors(block)) {
            BlockMarks& marks = marks_[source];
            if (marks.live_out == reg) continue;
            marks.live_out = reg;
            if (marks.seen == reg) {
                spans[marks.last_span].end = span_of(source).end;
            } else {
                spans.push_back(span_of(source));
                pending.push_back(source);
            }
        }
    }
    std::sort(spans.begin(), spans.end(), starts_earlier);
    compact(spans);
}

// The moves that run most often go first, and among them true copies, which cannot be avoided by
// swapping operands.
void Lifetimes::coalesce() {
    struct Move {
        float worth;
        Reg to;
        Reg from;
    };
    std::vector<Move> moves;
    for (uint32_t i = 0; i < function_.instructions.size(); ++i) {
        const Instruction& move = function_.instructions[i];
        if (!wants_first(move) || is_physical(move.def) || is_physical(move.uses[0])) continue;
        const float frequency = function_.blocks[block_at(read_point(i))].frequency;
        moves.push_back(
            {frequency * (move.opcode == Opcode::copy ? copy_worth : 1), move.def, move.uses[0]});
    }
    std::stable_sort(moves.begin(), moves.end(),
                     [](const Move& a, const Move& b) { return a.worth > b.worth; });
    for (const Move& move : moves) merge(find_leader(move.to), find_leader(move.from));
    for (const Reg reg : virtuals()) leaders_[reg] = find_leader(reg);
}

Reg Lifetimes::find_leader(Reg reg) {
    while (leaders_[reg] != reg) reg = leaders_[reg] = leaders_[leaders_[reg]];
    return reg;
}

void Lifetimes::merge(Reg first, Reg second) {
    if (lifetimes_[first].spans.size() < lifetimes_[second].spans.size()) std::swap(first, second);
    Lifetime& kept = lifetimes_[first];
    Lifetime& joined = lifetimes_[second];
    if (first == second || spilled_type(kept.type) != spilled_type(joined.type) ||
        kept.spans.size() + joined.spans.size() > max_merged_spans ||
        overlap(joined.spans, kept.spans)) {
        return;
    }
    Spans merged(kept.spans.size() + joined.spans.size());
    std::merge(kept.spans.begin(), kept.spans.end(), joined.spans.begin(), joined.spans.end(),
               merged.begin(), starts_earlier);
    compact(merged);
    kept.spans = std::move(merged);
    kept.is_merged = true;
    joined.spans = {};
    leaders_[second] = first;
}

void Lifetimes::list_accesses(uint32_t index, float frequency) {
    const Instruction& instruction = function_.instructions[index];
    const bool is_copy = instruction.opcode == Opcode::copy;
    const Reg def = instruction.def ? leader(instruction.def) : Reg();
    const Reg first = wants_first(instruction) ? leader(instruction.uses[0]) : Reg();
    if (is_copy && def == first) return;

    for (size_t operand = 0; operand < instruction.uses.size(); ++operand) {
        if (!is_virtual(instruction.uses[operand])) continue;
        const bool takes_memory = is_copy || (operand == 1 && instruction.accepts_memory);
        const bool may_share = first && !instruction.reads_late(operand);
        lifetimes_[leader(instruction.uses[operand])].accesses.push_back(
            {read_span(instruction, index, operand), frequency, false, !takes_memory,
             may_share ? def : Reg()});
    }
    if (!is_virtual(def)) return;
    Lifetime& lifetime = lifetimes_[def];
    const bool is_first = lifetime.accesses.empty() && !lifetime.is_merged;
    lifetime.recipe =
        is_first && instruction.is_constant() ? std::optional(instruction) : std::nullopt;
    lifetime.accesses.push_back(
        {{write_point(index), write_point(index) + 1}, frequency, true, !is_copy, first});
}

}  // namespace bc::ir::machine
