#include "ir/machine/allocator/splitting_allocator.h"

#include <algorithm>
#include <tuple>

#include "ir/machine/allocator/assignment.h"

namespace bc::ir::machine {
namespace {

// A span of one piece.
struct Stay {
    Reg value;
    Span span;
    Reg reg;  // None for memory.
};

// All moves with one point and phase happen at once.
struct Move {
    enum class Phase : uint8_t { after_write, between_pieces };

    Point point = 0;
    Phase phase = Phase::between_pieces;
    Reg value;
    Reg from;  // None for memory, like `to`.
    Reg to;
};

class Rewriter {
public:
    Rewriter(Function& function, const ControlFlow& flow, const RegisterFile& registers)
        : function_(function),
          flow_(flow),
          registers_(registers),
          lifetimes_(function, flow),
          homes_(function.registers.size()) {}

    std::vector<Insertion> run() {
        for (const Piece& piece : assign_registers(function_, lifetimes_, registers_)) {
            for (const Span& span : piece.spans) stays_.push_back({piece.value, span, piece.reg});
            if (piece.reg) function_.written_registers.add(piece.reg);
        }
        std::sort(stays_.begin(), stays_.end(), [](const Stay& a, const Stay& b) {
            return std::tie(a.value, a.span.start) < std::tie(b.value, b.span.start);
        });
        for (const Stay& stay : stays_) {
            std::span<const Stay>& stays = homes_[stay.value].stays;
            stays = {stays.empty() ? &stay : stays.data(), stays.size() + 1};
        }
        for (const Reg value : lifetimes_.virtuals()) connect(value);
        std::stable_sort(moves_.begin(), moves_.end(), [](const Move& a, const Move& b) {
            return std::tie(a.point, a.phase) < std::tie(b.point, b.phase);
        });

        size_t next = 0;
        for (uint32_t index = 0; index < function_.instructions.size(); ++index) {
            while (next < moves_.size() && instruction_at(moves_[next].point) == index) {
                next = insert_group(next);
            }
            rewrite(index);
        }
        return std::move(insertions_);
    }

private:
    struct Home {
        std::span<const Stay> stays;
        SlotId slot;
    };

    Reg place_of(Reg reg, Point point) const {
        if (is_physical(reg)) return reg;
        const std::span<const Stay> stays = homes_[lifetimes_.leader(reg)].stays;
        return std::partition_point(stays.begin(), stays.end(),
                                    [&](const Stay& stay) { return stay.span.end <= point; })
            ->reg;
    }

    SlotId slot_of(Reg reg) {
        const Reg value = lifetimes_.leader(reg);
        SlotId& slot = homes_[value].slot;
        if (!slot) slot = function_.add_spill_slot(lifetimes_[value].type);
        return slot;
    }

    float frequency_at(Point point) const {
        return function_.blocks[lifetimes_.block_at(point)].frequency;
    }

    void connect(Reg value) {
        const std::span<const Stay> stays = homes_[value].stays;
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

    bool is_written(Reg value, Span span) const {
        const std::vector<Access>& accesses = lifetimes_[value].accesses;
        auto access = std::partition_point(accesses.begin(), accesses.end(), [&](const Access& a) {
            return a.span.start < span.start;
        });
        for (; access != accesses.end() && access->span.start < span.end; ++access) {
            if (access->is_write) return true;
        }
        return false;
    }

    void connect_within_blocks(Reg value) {
        const std::span<const Stay> stays = homes_[value].stays;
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
                moves_.push_back(
                    {point, Move::Phase::between_pieces, value, before.reg, stays[i].reg});
            }
            is_fresh_from_memory = flows_on && !before.reg;
        }
    }

    void connect_edges(Reg value, BlockId block) {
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
    void choose_stores(Reg value, size_t first_move) {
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

    // Stores go first and loads last. Gives the index of the next group.
    size_t insert_group(size_t first) {
        size_t end = first;
        while (end < moves_.size() && moves_[end].point == moves_[first].point &&
               moves_[end].phase == moves_[first].phase) {
            ++end;
        }
        const std::span<const Move> group = std::span(moves_).subspan(first, end - first);
        const uint32_t before = instruction_at(group.front().point);
        std::vector<Move> copies;
        for (const Move& move : group) {
            if (move.from && move.to) copies.push_back(move);
            if (move.to) continue;
            insertions_.push_back(
                {before, spill(lifetimes_[move.value].type, slot_of(move.value), move.from), {}});
        }
        insert_copies(before, copies);
        for (const Move& move : group) {
            if (move.from) continue;
            if (std::optional<Instruction> recipe = lifetimes_[move.value].recipe) {
                recipe->position = 0;
                const Reg remade = std::exchange(recipe->def, move.to);
                insertions_.push_back({before, *recipe, remade});
            } else {
                insertions_.push_back(
                    {before,
                     reload(lifetimes_[move.value].type, move.to, slot_of(move.value)),
                     {}});
            }
        }
        return end;
    }

    // A copy waits while another still has to read its target. A cycle is opened by way of the
    // scratch register.
    void insert_copies(uint32_t before, std::vector<Move>& copies) {
        const auto insert_copy = [&](const Move& move, Reg to) {
            const Type type = spilled_type(lifetimes_[move.value].type);
            insertions_.push_back(
                {before, Instruction::make(Opcode::copy, type, to, move.from), {}});
        };
        while (!copies.empty()) {
            const auto ready = std::find_if(copies.begin(), copies.end(), [&](const Move& move) {
                return std::none_of(copies.begin(), copies.end(),
                                    [&](const Move& other) { return other.from == move.to; });
            });
            if (ready != copies.end()) {
                insert_copy(*ready, ready->to);
                copies.erase(ready);
            } else {
                const Reg scratch = registers_.scratch_for(lifetimes_[copies.back().value].type);
                insert_copy(copies.back(), scratch);
                copies.back().from = scratch;
            }
        }
    }

    void rewrite(uint32_t index) {
        Instruction& instruction = function_.instructions[index];
        if (instruction.opcode == Opcode::copy) return rewrite_copy(index);
        const Reg second = instruction.uses[1];
        for (Reg& use : instruction.uses) {
            if (use) use = place_of(use, read_point(index));
        }
        if (second && !instruction.uses[1]) instruction.at(Address::of(slot_of(second)));
        if (!instruction.def) return;
        instruction.def = place_of(instruction.def, write_point(index));
        if (!instruction.def) instruction = {};  // A constant, made later where it is needed.
    }

    void rewrite_copy(uint32_t index) {
        Instruction& copy = function_.instructions[index];
        const Reg source = copy.uses[0];
        const Reg target = copy.def;
        const uint32_t position = copy.position;
        if (lifetimes_.leader(source) == lifetimes_.leader(target)) {
            copy = {};
            return;
        }
        Reg from = place_of(source, read_point(index));
        const Reg to = place_of(target, write_point(index));
        const auto type_of = [&](Reg reg) { return function_.registers[reg].type; };
        if (from && to) {
            copy.uses[0] = from;
            copy.def = to;
            if (from == to) copy = {};
        } else if (to) {
            copy = reload(type_of(source), to, slot_of(source));
        } else {
            if (!from) {
                from = registers_.scratch_for(copy.type);
                insertions_.push_back({index, reload(type_of(source), from, slot_of(source)), {}});
            }
            copy = spill(type_of(target), slot_of(target), from);
        }
        copy.position = position;
    }

    Function& function_;
    const ControlFlow& flow_;
    const RegisterFile& registers_;
    Lifetimes lifetimes_;
    std::vector<Stay> stays_;
    IdVector<Reg, Home> homes_;
    std::vector<Move> moves_;
    std::vector<Insertion> insertions_;
};

}  // namespace

std::vector<Insertion> allocate_with_splitting(Function& function, const ControlFlow& flow,
                                               const RegisterFile& registers) {
    return Rewriter(function, flow, registers).run();
}

}  // namespace bc::ir::machine
