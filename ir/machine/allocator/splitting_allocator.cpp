#include "ir/machine/allocator/splitting_allocator.h"

#include <algorithm>

#include "ir/machine/allocator/assignment.h"
#include "ir/machine/allocator/placement.h"

namespace bc::ir::machine {
namespace {

// Gives the instructions their physical registers, and turns the moves into instructions.
class Rewriter {
public:
    Rewriter(Function& function, const RegisterFile& registers, const Lifetimes& lifetimes,
             const Placement& placement)
        : function_(function),
          registers_(registers),
          lifetimes_(lifetimes),
          placement_(placement),
          slots_(function.registers.size()) {}

    std::vector<Insertion> run() {
        std::span<const Move> moves = placement_.moves();
        for (uint32_t index = 0; index < function_.instructions.size(); ++index) {
            while (!moves.empty() && instruction_at(moves.front().point) == index) {
                const auto is_later = [&](const Move& move) {
                    return move.point != moves.front().point || move.phase != moves.front().phase;
                };
                const auto end = std::find_if(moves.begin(), moves.end(), is_later);
                insert_at_once(index, {moves.begin(), end});
                moves = {end, moves.end()};
            }
            rewrite(index);
        }
        return std::move(insertions_);
    }

private:
    SlotId slot_of(Reg reg) {
        const Reg value = lifetimes_.leader(reg);
        SlotId& slot = slots_[value];
        if (!slot) slot = function_.add_spill_slot(lifetimes_[value].type);
        return slot;
    }

    // Stores go first and loads last.
    void insert_at_once(uint32_t before, std::span<const Move> moves) {
        std::vector<Move> copies;
        for (const Move& move : moves) {
            if (move.from && move.to) copies.push_back(move);
            if (move.to) continue;
            insertions_.push_back(
                {before, spill(lifetimes_[move.value].type, slot_of(move.value), move.from), {}});
        }
        insert_copies(before, copies);
        for (const Move& move : moves) {
            if (!move.from) insertions_.push_back(load_or_remake(before, move));
        }
    }

    Insertion load_or_remake(uint32_t before, const Move& move) {
        const Lifetime& lifetime = lifetimes_[move.value];
        if (!lifetime.recipe)
            return {before, reload(lifetime.type, move.to, slot_of(move.value)), {}};
        Insertion remaking = {before, *lifetime.recipe, lifetime.recipe->def};
        remaking.instruction.def = move.to;
        remaking.instruction.position = 0;
        return remaking;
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
            if (use) use = placement_.place_of(use, read_point(index));
        }
        if (second && !instruction.uses[1]) instruction.at(Address::of(slot_of(second)));
        if (!instruction.def) return;
        instruction.def = placement_.place_of(instruction.def, write_point(index));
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
        Reg from = placement_.place_of(source, read_point(index));
        const Reg to = placement_.place_of(target, write_point(index));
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
    const RegisterFile& registers_;
    const Lifetimes& lifetimes_;
    const Placement& placement_;
    IdVector<Reg, SlotId> slots_;
    std::vector<Insertion> insertions_;
};

}  // namespace

std::vector<Insertion> allocate_with_splitting(Function& function, const ControlFlow& flow,
                                               const RegisterFile& registers) {
    const Lifetimes lifetimes(function, flow);
    const std::vector<Piece> pieces = assign_registers(function, lifetimes, registers);
    for (const Piece& piece : pieces) {
        if (piece.reg) function.written_registers.add(piece.reg);
    }
    const Placement placement(function, flow, lifetimes, pieces);
    return Rewriter(function, registers, lifetimes, placement).run();
}

}  // namespace bc::ir::machine
