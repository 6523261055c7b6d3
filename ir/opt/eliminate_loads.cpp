// A location is available where every path has loaded or stored it since it may last have changed.
// Such a location gets a slot that shadows it, and loads where it is available read that instead.
// Promoting the slots then makes whatever phis this takes.

#include <tsl/robin_map.h>

#include <algorithm>

#include "ir/graph/copier.h"
#include "ir/opt/analysis/induction.h"
#include "ir/opt/analysis/loop_effects.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

using CellId = Id<struct CellTag>;

// A small set that forgets what was used longest ago.
class Available {
public:
    const CellId* begin() const { return cells_.data(); }
    const CellId* end() const { return cells_.data() + size_; }
    bool has(CellId cell) const { return std::find(begin(), end(), cell) != end(); }

    void add(CellId cell) {
        const CellId dropped = size_ == capacity && !has(cell) ? cells_.front() : cell;
        drop_if([&](CellId other) { return other == dropped; });
        cells_[size_++] = cell;
    }
    // Tells whether there was any.
    template <typename Predicate>
    bool drop_if(Predicate predicate) {
        const CellId* kept_end = std::remove_if(cells_.data(), cells_.data() + size_, predicate);
        const bool has_dropped = kept_end != end();
        size_ = static_cast<uint32_t>(kept_end - begin());
        return has_dropped;
    }

private:
    // More than there are registers to keep them in.
    static constexpr size_t capacity = 23;

    std::array<CellId, capacity> cells_;
    uint32_t size_ = 0;
};

// A location that is loaded somewhere.
struct Cell {
    Location location;
    Type type = Type::none;
    LoopId stored_in;  // The loop of the latest store seen.
    bool is_shadowed = false;
    NodeId shadow;
};

struct LocationHash {
    size_t operator()(const Location& location) const {
        const uint64_t key = (uint64_t{location.base.index()} << 32 | location.size << 28) +
                             static_cast<uint64_t>(location.offset);
        return key * 0x9e3779b97f4a7c15 >> 32;
    }
};

class LoadEliminator {
public:
    explicit LoadEliminator(const PassInput& input)
        : graph_(input.graph),
          flow_(input.flow),
          aliases_(input.graph, input.context.program),
          accesses_(input.graph.nodes.size()),
          blocks_(input.graph.blocks.size()) {}

    bool analyze() {
        number_cells();
        plan_early_loads();
        while (sweep()) continue;
        bool has_any = false;
        for (const Access& access : accesses_) {
            if (!access.is_redundant) continue;
            cells_[access.cell].is_shadowed = true;
            has_any = true;
        }
        return has_any;
    }

    void rewrite(Writer& out) {
        Copier copier(graph_, out);
        copier.begin_function();
        const auto shadow_of = [&](Cell& cell) {
            if (!cell.shadow) cell.shadow = out.stack_slot(cell.location.size, 8);
            return cell.shadow;
        };
        for (const BlockId block : flow_.order()) {
            copier.start(block);
            copier.for_each_in_body(block, [&](NodeId id) {
                const Node& node = graph_[id];
                const auto [cell, is_redundant] = accesses_[id];
                if (is_redundant)
                    return copier.define(id, out.load(node.type, shadow_of(cells_[cell])));
                copier.copy(id);
                if (!cell || !cells_[cell].is_shadowed) return;
                const NodeId value = copier.value(node.op == Op::load ? id : node.right());
                out.store(shadow_of(cells_[cell]), value);
            });
            for (const CellId id : blocks_[block].early_loads) {
                Cell& cell = cells_[id];
                if (!cell.is_shadowed) continue;
                const NodeId value =
                    out.load(cell.type, copier.value(cell.location.base), cell.location.offset);
                out.store(shadow_of(cell), value);
            }
            copier.copy_terminator(block);
        }
    }

private:
    struct Access {
        CellId cell;
        bool is_redundant = false;
    };
    struct BlockState {
        std::optional<Available> on_entry;
        Available on_exit;
        Available early_loads;
    };

    // Only what is loaded somewhere is worth following.
    void number_cells() {
        tsl::robin_map<Location, CellId, LocationHash> known(graph_.nodes.size() / 2);
        for (const NodeId id : graph_.nodes.ids()) {
            const Node& node = graph_[id];
            if (node.op != Op::load || is_vector(node.type)) continue;
            const Location location = *location_read(graph_, node);
            CellId& cell = known[location];
            if (!cell) cell = cells_.add({location, node.type});
            accesses_[id].cell = cell;
        }
        for (const NodeId id : graph_.nodes.ids()) {
            if (graph_[id].op != Op::store) continue;
            const auto found = known.find(*location_written(graph_, graph_[id]));
            if (found != known.end()) accesses_[id].cell = found->second;
        }
    }

    // What a loop both loads and stores is loaded before it too, so that it can go round in a
    // register. Where that does not work out, nothing uses the extra load.
    void plan_early_loads() {
        LoopEffects effects(graph_, flow_, aliases_);
        for (const LoopId loop : flow_.loops().ids()) {
            if (!flow_.preheader_of(loop)) continue;
            std::vector<NodeId> loads;
            for (const BlockId block : flow_.blocks_of(loop)) {
                for (const NodeId id : graph_.nodes_of(block)) {
                    if (!accesses_[id].cell) continue;
                    if (graph_[id].op == Op::load) loads.push_back(id);
                    if (graph_[id].op == Op::store) cells_[accesses_[id].cell].stored_in = loop;
                }
            }
            for (const NodeId load : loads) {
                const Cell& cell = cells_[accesses_[load].cell];
                if (cell.stored_in != loop ||
                    !is_outside(graph_, flow_, loop, cell.location.base)) {
                    continue;
                }
                if (aliases_.is_always_there(cell.location) ||
                    effects.is_sure_to_run(loop, graph_[load].block, load)) {
                    blocks_[flow_.preheader_of(loop)].early_loads.add(accesses_[load].cell);
                }
            }
        }
    }

    // A back edge that has not been seen yet is taken to have everything. Tells whether what is
    // available on some entry has shrunk.
    bool sweep() {
        bool changed = false;
        for (const BlockId block : flow_.order()) {
            std::optional<Available> available = blocks_[block].on_entry;
            bool is_stale = !available;
            for (const BlockId from : flow_.predecessors(block)) {
                if (!blocks_[from].on_entry) continue;
                const Available& given = blocks_[from].on_exit;
                if (!available) available = given;
                is_stale |= available->drop_if([&](CellId cell) { return !given.has(cell); });
            }
            if (!is_stale) continue;
            blocks_[block].on_entry = available.value_or(Available());
            blocks_[block].on_exit = run_through(block, *blocks_[block].on_entry);
            changed = true;
        }
        return changed;
    }

    Available run_through(BlockId block, Available available) {
        for (const NodeId id : graph_.nodes_of(block)) {
            const Node& node = graph_[id];
            if (node.role() == Role::effect) {
                available.drop_if(
                    [&](CellId cell) { return aliases_.may_write(node, cells_[cell].location); });
            }
            Access& access = accesses_[id];
            if (!access.cell) continue;
            access.is_redundant = node.op == Op::load && available.has(access.cell);
            available.add(access.cell);
        }
        for (const CellId cell : blocks_[block].early_loads) available.add(cell);
        return available;
    }

    const Graph& graph_;
    const ControlFlow& flow_;
    Aliases aliases_;
    IdVector<CellId, Cell> cells_;
    IdVector<NodeId, Access> accesses_;
    IdVector<BlockId, BlockState> blocks_;
};

}  // namespace

bool eliminate_loads(const PassInput& input, Writer& out) {
    LoadEliminator eliminator(input);
    if (!eliminator.analyze()) return false;
    eliminator.rewrite(out);
    return true;
}

}  // namespace bc::ir
