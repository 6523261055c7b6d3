#include "ir/graph/control_flow.h"

#include <algorithm>
#include <utility>

namespace bc::ir {
namespace {

// Union and find: each loop points towards the outermost one that is known to hold it.
LoopId find_outermost(IdVector<LoopId, LoopId>& outermost, LoopId loop) {
    while (outermost[loop] != loop) {
        outermost[loop] = outermost[outermost[loop]];
        loop = outermost[loop];
    }
    return loop;
}

}  // namespace

ControlFlow::ControlFlow(const Graph& graph) : facts_(graph.blocks.size()) {
    order_blocks(graph);
    list_predecessors(graph);
    find_dominators();
    number_tree();
    IdVector<LoopId, LoopId> outermost;
    for (size_t i = order_.size(); i-- > 0;) find_loop(order_[i], outermost);
    if (loops_.empty()) return;
    gather_loops();
    number_tree();  // Its order follows that of the blocks.
    for (const LoopId loop : loops_.ids()) entrances_.add(find_entrances(graph, loop));
}

// Reverse postorder. Taking the last successor first keeps the order of the source. Until the end,
// a place of 1 just marks a block as seen.
void ControlFlow::order_blocks(const Graph& graph) {
    std::vector<std::pair<BlockId, uint32_t>> path;
    const auto enter = [&](BlockId block) {
        facts_[block].place = 1;
        path.emplace_back(block, graph[block].successor_count);
    };
    order_.reserve(graph.order.size());
    path.reserve(graph.order.size());
    enter(graph.entry());
    while (!path.empty()) {
        auto& [block, remaining] = path.back();
        if (remaining == 0) {
            order_.push_back(block);
            path.pop_back();
        } else if (const BlockId next = graph.successors(block)[--remaining];
                   facts_[next].place == 0) {
            enter(next);
        }
    }
    std::reverse(order_.begin(), order_.end());
    for (uint32_t i = 0; i < order_.size(); ++i) facts_[order_[i]].place = i;
}

void ControlFlow::list_predecessors(const Graph& graph) {
    uint32_t total = 0;
    for (const BlockId block : order_) {
        facts_[block].first_predecessor = total;
        total += graph[block].predecessor_count;
    }
    predecessor_lists_.resize(total);
    for (const BlockId block : order_) {
        for (const BlockId successor : graph.successors(block)) {
            Facts& facts = facts_[successor];
            predecessor_lists_[facts.first_predecessor + facts.predecessor_count++] = block;
        }
    }
}

// The iterative algorithm of Cooper, Harvey and Kennedy. Meeting the latest predecessors first
// walks a long chain of `else if` only once.
void ControlFlow::find_dominators() {
    const auto meet = [&](BlockId a, BlockId b) {
        while (a != b) {
            if (place_of(a) < place_of(b)) std::swap(a, b);
            a = dominator(a);
        }
        return a;
    };
    for (bool changed = true; changed;) {
        changed = false;
        for (const BlockId block : order().subspan(1)) {
            const std::span<const BlockId> sources = predecessors(block);
            BlockId found;
            for (size_t i = sources.size(); i-- > 0;) {
                if (sources[i] != order_.front() && !dominator(sources[i])) continue;
                found = found ? meet(found, sources[i]) : sources[i];
            }
            changed |= std::exchange(facts_[block].dominator, found) != found;
        }
    }
}

void ControlFlow::number_tree() {
    for (const BlockId block : order_) facts_[block].tree_size = 1;
    for (size_t i = order_.size(); i-- > 1;) {
        facts_[dominator(order_[i])].tree_size += facts_[order_[i]].tree_size;
    }
    IdVector<BlockId, uint32_t> next_child(facts_.size(), 1);
    tree_order_.assign(order_.size(), order_.front());
    for (const BlockId block : order().subspan(1)) {
        Facts& facts = facts_[block];
        facts.tree_place = next_child[facts.dominator];
        next_child[facts.dominator] += facts.tree_size;
        next_child[block] = facts.tree_place + 1;
        tree_order_[facts.tree_place] = block;
    }
}

BlockId ControlFlow::common_dominator(BlockId first, BlockId second) const {
    if (facts_[first].tree_place > facts_[second].tree_place) std::swap(first, second);
    while (!dominates(first, second)) first = dominator(first);
    return first;
}

// Walks up from the back edges. Inner loops are known by now, and are stepped over whole.
void ControlFlow::find_loop(BlockId header, IdVector<LoopId, LoopId>& outermost) {
    std::vector<BlockId> pending;
    for (const BlockId source : predecessors(header)) {
        if (dominates(header, source)) pending.push_back(source);
    }
    if (pending.empty()) return;
    const LoopId loop = loops_.add({header, {}, 1, true});
    outermost.add(loop);
    facts_[header].loop = loop;
    while (!pending.empty()) {
        BlockId block = pending.back();
        pending.pop_back();
        if (loop_of(block)) {
            const LoopId inner = find_outermost(outermost, loop_of(block));
            if (inner == loop) continue;
            outermost[inner] = loops_[inner].parent = loop;
            loops_[loop].block_count += loops_[inner].block_count;
            loops_[loop].is_innermost = false;
            block = loops_[inner].header;
        } else {
            facts_[block].loop = loop;
            ++loops_[loop].block_count;
        }
        pending.insert(pending.end(), predecessors(block).begin(), predecessors(block).end());
    }
}

// Each header reserves room for its whole loop, which the members then fill.
void ControlFlow::gather_loops() {
    IdVector<LoopId, uint32_t> next_place(loops_.size());
    uint32_t next_outside = 0;
    std::vector<BlockId> gathered(order_.size());
    for (const BlockId block : order_) {
        const LoopId loop = loop_of(block);
        const bool opens = is_header(block);
        const LoopId around = opens ? loops_[loop].parent : loop;
        uint32_t& next = around ? next_place[around] : next_outside;
        facts_[block].place = next;
        gathered[next] = block;
        if (opens) next_place[loop] = next + 1;
        next += opens ? loops_[loop].block_count : 1;
    }
    order_ = std::move(gathered);
}

ControlFlow::Entrances ControlFlow::find_entrances(const Graph& graph, LoopId loop) const {
    Entrances found;
    unsigned outside = 0;
    unsigned inside = 0;
    for (const BlockId source : predecessors(loops_[loop].header)) {
        const BlockId jumping = graph.terminator(source).op == Op::jump ? source : BlockId();
        if (contains(loop, source)) {
            found.latch = ++inside == 1 ? jumping : BlockId();
        } else {
            found.preheader = ++outside == 1 ? jumping : BlockId();
        }
    }
    return found;
}

}  // namespace bc::ir
