// The way into any statement; blocks, `if` and `defer`.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// Their names go in the current scope.
void check_statements(Context& context, syntax::Nodes nodes, StmtList& statements);

// A block, or a single statement that is to be one.
Stmt* check_branch(Context& context, NodeId node);

// Evaluated for its effects, with its temporaries ending after it.
Expr* check_action(Context& context, NodeId node);
Expr* check_full_condition(Context& context, NodeId node);

// Whether control goes on after several paths, of which exactly one is taken.
class Paths {
public:
    explicit Paths(FunctionState& state)
        : state_(state), was_reachable_(state.is_reachable), was_moved_(state.moved_on_this_path) {}

    void begin(bool is_possible = true) {
        state_.is_reachable = was_reachable_ && is_possible;
        state_.moved_on_this_path = was_moved_;
    }
    void end() {
        goes_on_ |= state_.is_reachable;
        moved_ |= state_.is_reachable ? state_.moved_on_this_path : 0;
    }
    void add_empty(bool is_possible = true) {
        begin(is_possible);
        end();
    }
    void join() {
        state_.is_reachable = goes_on_;
        state_.moved_on_this_path = moved_;
    }

private:
    FunctionState& state_;
    bool was_reachable_;
    uint64_t was_moved_;
    bool goes_on_ = false;
    uint64_t moved_ = 0;
};

}  // namespace bc::frontend
