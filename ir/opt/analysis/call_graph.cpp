#include "ir/opt/analysis/call_graph.h"

#include <algorithm>
#include <span>

namespace bc::ir {
namespace {

// Tarjan's strongly connected components, with a stack of its own.
class Orderer {
public:
    explicit Orderer(const std::vector<std::vector<uint32_t>>& callees)
        : callees_(callees), states_(callees.size()) {
        order_.is_recursive.resize(callees.size());
    }

    CallOrder run() {
        for (uint32_t root = 0; root < callees_.size(); ++root) {
            if (states_[root].number == 0) enter(root);
            while (!path_.empty()) step();
        }
        return std::move(order_);
    }

private:
    struct State {
        uint32_t number = 0;
        uint32_t lowest = 0;
        uint32_t next_callee = 0;
        uint32_t level = 0;
        bool is_finished = false;
    };

    void enter(uint32_t function) {
        states_[function].number = states_[function].lowest = ++count_;
        path_.push_back(function);
        open_.push_back(function);
    }

    void step() {
        const uint32_t function = path_.back();
        State& state = states_[function];
        if (state.next_callee == callees_[function].size()) {
            path_.pop_back();
            if (state.lowest == state.number) finish_component(function);
            return;
        }
        const uint32_t callee = callees_[function][state.next_callee];
        const State& other = states_[callee];
        if (other.number == 0) return enter(callee);
        ++state.next_callee;
        if (other.is_finished) {
            state.level = std::max(state.level, other.level + 1);
        } else {
            state.lowest = std::min(state.lowest, other.lowest);
            order_.is_recursive[function] = true;
        }
    }

    void finish_component(uint32_t head) {
        const auto first = std::find(open_.rbegin(), open_.rend(), head).base() - 1;
        uint32_t level = 0;
        for (const uint32_t member : std::span(first, open_.end())) {
            level = std::max(level, states_[member].level);
        }
        if (order_.levels.size() <= level) order_.levels.resize(level + 1);
        for (const uint32_t member : std::span(first, open_.end())) {
            states_[member].level = level;
            states_[member].is_finished = true;
            order_.levels[level].push_back(member);
        }
        open_.erase(first, open_.end());
    }

    const std::vector<std::vector<uint32_t>>& callees_;
    std::vector<State> states_;
    std::vector<uint32_t> path_;
    std::vector<uint32_t> open_;
    uint32_t count_ = 0;
    CallOrder order_;
};

}  // namespace

CallOrder order_calls(const std::vector<std::vector<uint32_t>>& callees) {
    return Orderer(callees).run();
}

}  // namespace bc::ir
