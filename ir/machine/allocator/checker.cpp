#include "ir/machine/allocator/checker.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <set>
#include <vector>

namespace bc::ir::machine {
namespace {

// A physical register, or a slot, numbered after those.
using Place = uint32_t;

Place slot_place(const Instruction& instruction) {
    return physical_count + instruction.reference;
}

// Which places hold which of the original code's registers.
class Contents {
public:
    bool holds(Place place, Reg value) const {
        return std::binary_search(facts_.begin(), facts_.end(), Fact(place, value));
    }
    void add(Place place, Reg value) {
        const Fact fact(place, value);
        const auto at = std::lower_bound(facts_.begin(), facts_.end(), fact);
        if (at == facts_.end() || *at != fact) facts_.insert(at, fact);
    }
    void clear(Place place) {
        std::erase_if(facts_, [&](const Fact& fact) { return fact.first == place; });
    }
    void forget(Reg value) {
        std::erase_if(facts_, [&](const Fact& fact) { return fact.second == value; });
    }
    void move(Place to, Place from) {
        if (to == from) return;
        clear(to);
        for (const Fact& fact : matching([&](const Fact& f) { return f.first == from; })) {
            add(to, fact.second);
        }
    }
    void rename(Reg to, Reg from) {
        forget(to);
        for (const Fact& fact : matching([&](const Fact& f) { return f.second == from; })) {
            add(fact.first, to);
        }
    }
    // Tells whether anything was dropped.
    bool keep_common(const Contents& other) {
        return std::erase_if(facts_, [&](const Fact& fact) {
                   return !other.holds(fact.first, fact.second);
               }) != 0;
    }

private:
    using Fact = std::pair<Place, Reg>;

    template <typename Predicate>
    std::vector<Fact> matching(Predicate predicate) const {
        std::vector<Fact> found;
        std::copy_if(facts_.begin(), facts_.end(), std::back_inserter(found), predicate);
        return found;
    }

    std::vector<Fact> facts_;
};

class Checker {
public:
    Checker(const Function& original, const Function& allocated,
            std::span<const Insertion> insertions)
        : original_(original),
          allocated_(allocated),
          insertions_(insertions),
          entries_(original.blocks.size()) {}

    // What is known only shrinks, so a fault found on the way is a true one.
    std::optional<std::string> run() {
        IdVector<BlockId, size_t> places(original_.blocks.size());
        for (size_t i = 0; i < original_.order.size(); ++i) places[original_.order[i]] = i;
        Contents& start = entries_[original_.order.front()].emplace();
        for (uint32_t reg = 0; reg < physical_count; ++reg) start.add(reg, Reg(reg));

        for (std::set<size_t> pending = {0}; !pending.empty();) {
            const BlockId block = original_.order[pending.extract(pending.begin()).value()];
            if (auto fault = run(block)) return fault;
            for (const BlockId successor : original_.successors(block)) {
                std::optional<Contents>& entry = entries_[successor];
                if (!entry || entry->keep_common(contents_)) pending.insert(places[successor]);
                if (!entry) entry = contents_;
            }
        }
        return std::nullopt;
    }

private:
    std::optional<std::string> run(BlockId id) {
        const MachineBlock& block = original_.blocks[id];
        contents_ = *entries_[id];
        auto inserted = std::partition_point(insertions_.begin(), insertions_.end(),
                                             [&](auto& item) { return item.before < block.first; });
        for (uint32_t index = block.first; index < block.end; ++index) {
            for (; inserted != insertions_.end() && inserted->before == index; ++inserted) {
                run_move(inserted->instruction);
                if (inserted->remade)
                    contents_.add(inserted->instruction.def.index(), inserted->remade);
            }
            const char* fault = run(original_.instructions[index], allocated_.instructions[index]);
            if (fault == nullptr) continue;
            return fmt::format("machine instruction {} of b{} {}", index - block.first, id.index(),
                               fault);
        }
        return std::nullopt;
    }

    void run_move(const Instruction& move) {
        switch (move.opcode) {
            case Opcode::nop: return;
            case Opcode::copy: return contents_.move(move.def.index(), move.uses[0].index());
            case Opcode::load: return contents_.move(move.def.index(), slot_place(move));
            case Opcode::store: return contents_.move(slot_place(move), move.uses[0].index());
            default: return contents_.clear(move.def.index());
        }
    }

    const char* run(const Instruction& wanted, const Instruction& actual) {
        if (wanted.opcode == Opcode::copy) {
            run_move(actual);
            contents_.rename(wanted.def, wanted.uses[0]);
            return nullptr;
        }
        if (actual.opcode == Opcode::nop) return wanted.is_constant() ? nullptr : "was dropped";
        if (const char* fault = check_operands(wanted, actual)) return fault;
        const auto write = [&](Reg reg, Reg value) {
            contents_.forget(value);
            contents_.clear(reg.index());
            contents_.add(reg.index(), value);
        };
        for (const Reg reg : original_.fixed_registers[wanted.fixed].writes) write(reg, reg);
        if (wanted.def) write(actual.def, wanted.def);
        return nullptr;
    }

    const char* check_operands(const Instruction& wanted, const Instruction& actual) const {
        const FixedRegisters& fixed = original_.fixed_registers[wanted.fixed];
        for (const Reg reg : fixed.reads) {
            if (!contents_.holds(reg.index(), reg)) return "finds a fixed register overwritten";
        }
        for (size_t i = 0; i < wanted.uses.size(); ++i) {
            if (!wanted.uses[i]) continue;
            const Reg reg = actual.uses[i];
            if (!reg && (i != 1 || !wanted.accepts_memory)) return "lacks a register";
            if (!contents_.holds(reg ? reg.index() : slot_place(actual), wanted.uses[i])) {
                return "reads the wrong value";
            }
            const bool is_also_first =
                wanted.overlap == Overlap::only_first && reg == actual.uses[0];
            if (reg && wanted.reads_late(i) && !is_also_first &&
                (reg == actual.def || fixed.writes.has(reg))) {
                return "overwrites an operand too early";
            }
        }
        return nullptr;
    }

    const Function& original_;
    const Function& allocated_;
    std::span<const Insertion> insertions_;
    IdVector<BlockId, std::optional<Contents>> entries_;
    Contents contents_;
};

}  // namespace

std::optional<std::string> find_allocation_fault(const Function& original,
                                                 const Function& allocated,
                                                 std::span<const Insertion> insertions) {
    return Checker(original, allocated, insertions).run();
}

}  // namespace bc::ir::machine
