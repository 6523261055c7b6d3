#include "ir/machine/allocator/assignment.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <map>
#include <memory_resource>
#include <queue>

#include "support/error.h"

namespace bc::ir::machine {
namespace {

using PieceId = Id<struct PieceTag>;

constexpr float indispensable = std::numeric_limits<float>::infinity();
// A register with more conflicts than this is not looked at further.
constexpr size_t max_conflicts = 48;
constexpr uint8_t max_carvings = 3;
// Added to each length, so that the number of accesses still counts among short pieces.
constexpr uint32_t length_bias = 40;
// The share of a piece's accesses that carving it may cost. In a loop it has better prospects: a
// piece of its own for that may well get a register throughout.
constexpr float carving_budget = 0.7F;
constexpr float carving_budget_with_loops = 0.2F;

// The longest piece has the first turn, and among equals the oldest.
struct Turn {
    uint32_t length = 0;
    PieceId piece;

    friend bool operator<(const Turn& a, const Turn& b) {
        return a.length != b.length ? a.length < b.length : a.piece > b.piece;
    }
};

// Which piece holds each register when.
class Occupancy {
public:
    explicit Occupancy(const Lifetimes& lifetimes) : lifetimes_(lifetimes) {
        for (uint32_t i = 0; i < physical_count; ++i) tenants_.emplace_back(&memory_);
    }

    void add(Reg reg, const Spans& spans, PieceId piece) {
        for (const Span& span : spans) tenants_[reg.index()][span.end] = {span.start, piece};
    }
    void remove(Reg reg, const Spans& spans) {
        for (const Span& span : spans) tenants_[reg.index()].erase(span.end);
    }

    // Calls `accept(span, piece)` for each conflict until it refuses one. There is no piece where
    // the code itself uses the register.
    template <typename Accept>
    bool all_conflicts(Reg reg, const Spans& spans, Accept accept) const {
        const Spans& fixed = lifetimes_[reg].spans;
        const auto common = [](Span a, Span b) {
            return Span{std::max(a.start, b.start), std::min(a.end, b.end)};
        };
        for (const Span& span : spans) {
            auto use = first_reaching(fixed, span.start);
            for (; use != fixed.end() && use->start < span.end; ++use) {
                if (!accept(common(span, *use), PieceId())) return false;
            }
            const auto& tenants = tenants_[reg.index()];
            auto tenant = tenants.upper_bound(span.start);
            for (; tenant != tenants.end() && tenant->second.start < span.end; ++tenant) {
                const Span held = {tenant->second.start, tenant->first};
                if (!accept(common(span, held), tenant->second.piece)) return false;
            }
        }
        return true;
    }
    bool is_free(Reg reg, const Spans& spans) const {
        return all_conflicts(reg, spans, [](Span, PieceId) { return false; });
    }

private:
    struct Tenant {
        Point start;
        PieceId piece;
    };

    const Lifetimes& lifetimes_;
    std::pmr::monotonic_buffer_resource memory_;
    std::vector<std::pmr::map<Point, Tenant>> tenants_;  // By the ends of their spans.
};

class Assigner {
public:
    Assigner(const Function& function, const Lifetimes& lifetimes, const RegisterFile& registers)
        : lifetimes_(lifetimes),
          registers_(registers),
          usable_(registers.allocatable),
          splitter_(function, lifetimes),
          occupancy_(lifetimes),
          latest_(function.registers.size()) {
        if (function.needs_frame_pointer) usable_.remove(registers.frame_pointer);
    }

    std::vector<Piece> run() {
        for (const Reg reg : lifetimes_.virtuals()) {
            Piece whole{reg, lifetimes_[reg].spans, lifetimes_[reg].accesses};
            // A constant is made again rather than read from memory.
            if (lifetimes_[reg].recipe) {
                for (Access& access : whole.accesses) access.needs_register = !access.is_write;
            }
            add(std::move(whole));
        }
        while (!queue_.empty()) {
            const PieceId id = queue_.top().piece;
            queue_.pop();
            if (!take_free(id) && !evict_for(id)) split(id);
        }
        return {std::make_move_iterator(pieces_.begin()), std::make_move_iterator(pieces_.end())};
    }

private:
    Piece& piece(PieceId id) { return pieces_[id.index()]; }

    void add(Piece added) {
        if (added.spans.empty()) return;
        pieces_.push_back(std::move(added));
        enqueue(PieceId(pieces_.size() - 1));
    }

    // Gives the length.
    uint32_t weigh(Piece& weighed) const {
        uint32_t length = 0;
        for (const Span& span : weighed.spans) length += span.end - span.start;
        const bool is_minimal = instruction_at(weighed.spans.front().start) ==
                                instruction_at(weighed.spans.back().end - 1);
        const bool needs_register = std::any_of(weighed.accesses.begin(), weighed.accesses.end(),
                                                [](const Access& a) { return a.needs_register; });
        weighed.weight = is_minimal && needs_register
                             ? indispensable
                             : weighed.use_frequency() / static_cast<float>(length + length_bias);
        if (lifetimes_[weighed.value].recipe) weighed.weight /= 2;
        return length;
    }

    void enqueue(PieceId id) {
        if (piece(id).spans.empty() || piece(id).is_spilled) return;
        const uint32_t length = weigh(piece(id));
        queue_.push({piece(id).accesses.empty() ? 0 : length, id});
    }

    void assign(PieceId id, Reg reg) {
        piece(id).reg = latest_[piece(id).value] = reg;
        occupancy_.add(reg, piece(id).spans, id);
        touched_.add(reg);
    }

    RegSet candidates(const Piece& wanting) const {
        const Type type = lifetimes_[wanting.value].type;
        const RegSet bank = usable_ & RegSet::of(bank_of(type));
        return is_vector(type) ? bank - registers_.callee_saved : bank;
    }

    // The free register that saves the most moves.
    Reg hinted(const Piece& wanting) const {
        std::array<float, physical_count> savings;
        RegSet hints;
        const auto note = [&](Reg reg, float saving) {
            if (!reg || !candidates(wanting).has(reg)) return;
            savings[reg.index()] = saving + (hints.has(reg) ? savings[reg.index()] : 0);
            hints.add(reg);
        };
        note(latest_[wanting.value], 0);
        for (const Access& access : wanting.accesses) {
            note(is_virtual(access.partner) ? latest_[access.partner] : access.partner,
                 access.frequency);
        }
        Reg best;
        for (const Reg reg : hints) {
            if (best && savings[reg.index()] <= savings[best.index()]) continue;
            if (occupancy_.is_free(reg, wanting.spans)) best = reg;
        }
        return best;
    }

    // A callee-saved register costs a push and a pop the first time.
    bool take_free(PieceId id) {
        const Piece& wanting = piece(id);
        Reg chosen = hinted(wanting);
        // A piece that only passes through is as well off in memory.
        if (!chosen && wanting.accesses.empty()) return true;
        const RegSet costly = registers_.callee_saved - touched_;
        for (const RegSet group : {candidates(wanting) - costly, candidates(wanting) & costly}) {
            for (const Reg reg : group) {
                if (!chosen && occupancy_.is_free(reg, wanting.spans)) chosen = reg;
            }
        }
        if (chosen) assign(id, chosen);
        return static_cast<bool>(chosen);
    }

    bool evict_for(PieceId id) {
        const Piece& wanting = piece(id);
        Reg best;
        float limit = wanting.weight;
        for (const Reg reg : candidates(wanting)) {
            float heaviest = 0;
            size_t count = 0;
            const auto is_lighter = [&](Span, PieceId tenant) {
                if (!tenant || ++count > max_conflicts) return false;
                heaviest = std::max(heaviest, piece(tenant).weight);
                return heaviest < limit;
            };
            if (!occupancy_.all_conflicts(reg, wanting.spans, is_lighter)) continue;
            best = reg;
            limit = heaviest;
        }
        if (!best) return false;

        std::vector<PieceId> evicted;
        occupancy_.all_conflicts(best, wanting.spans, [&](Span, PieceId tenant) {
            if (std::exchange(piece(tenant).reg, {})) evicted.push_back(tenant);
            return true;
        });
        for (const PieceId tenant : evicted) {
            occupancy_.remove(best, piece(tenant).spans);
            enqueue(tenant);
        }
        assign(id, best);
        return true;
    }

    // Takes a register except where it is busy, if that costs less than the budget.
    bool carve(PieceId id, float budget) {
        Piece& wanting = piece(id);
        if (wanting.carvings == max_carvings) return false;
        Reg best;
        Splitter::Holes cheapest{{}, budget};
        Spans conflicts;
        for (const Reg reg : candidates(wanting)) {
            conflicts.clear();
            const auto note = [&](Span span, PieceId) {
                conflicts.push_back(span);
                return conflicts.size() < max_conflicts;
            };
            if (!occupancy_.all_conflicts(reg, wanting.spans, note)) continue;
            std::sort(conflicts.begin(), conflicts.end(),
                      [](const Span& a, const Span& b) { return a.start < b.start; });
            Splitter::Holes holes = splitter_.holes_around(wanting, conflicts);
            if (holes.cost >= cheapest.cost) continue;
            cheapest = std::move(holes);
            best = reg;
        }
        if (!best) return false;
        ++wanting.carvings;
        Piece rest = cut_out(wanting, cheapest.spans);
        rest.carvings = max_carvings;
        weigh(wanting);
        assign(id, best);
        add(std::move(rest));
        return true;
    }

    void split(PieceId id) {
        Piece& whole = piece(id);
        if (whole.weight == indispensable)
            internal_error("an instruction needs too many registers");
        std::vector<Piece> parts;
        if (whole.is_local) {
            parts = splitter_.at_widest_gap(whole);
        } else {
            const std::vector<LoopId> loops = splitter_.inner_loops(whole);
            const float share = loops.empty() ? carving_budget : carving_budget_with_loops;
            if (carve(id, whole.use_frequency() * share)) return;
            parts = loops.empty() ? splitter_.by_blocks(whole) : splitter_.by_loops(whole, loops);
        }
        enqueue(id);
        for (Piece& part : parts) add(std::move(part));
    }

    const Lifetimes& lifetimes_;
    const RegisterFile& registers_;
    RegSet usable_;
    RegSet touched_;
    Splitter splitter_;
    Occupancy occupancy_;
    std::deque<Piece> pieces_;
    IdVector<Reg, Reg> latest_;  // The register last given to a piece of each lifetime.
    std::priority_queue<Turn> queue_;
};

}  // namespace

std::vector<Piece> assign_registers(const Function& function, const Lifetimes& lifetimes,
                                    const RegisterFile& registers) {
    return Assigner(function, lifetimes, registers).run();
}

}  // namespace bc::ir::machine
