#include "objfile/dwarf/scope_tree.h"

#include <utility>

namespace bc::objfile::dwarf {
namespace {

constexpr uint32_t body_scope = 1;

}  // namespace

void ScopeTree::build(const FunctionVariables& function, std::span<const Row> rows, uint32_t end) {
    scopes_.assign(function.scope_parents.size(), {});
    ranges_.clear();
    if (choose_shown(function)) {
        // A scope's code is not in one piece: what its failed checks run is at the function's end.
        uint32_t current = 0;
        for (const Row& row : rows) {
            const uint32_t next = scopes_[row.scope].shown_as;
            move(std::exchange(current, next), next, row.offset);
        }
        move(current, 0, end);
        for (auto index = static_cast<uint32_t>(scopes_.size()); --index > body_scope;) {
            Scope& scope = scopes_[index];
            if (scope.last_range != none)
                scope.next_sibling = std::exchange(scopes_[scope.parent].first_child, index);
        }
    }
    next_variables_.resize(function.variables.size());
    for (auto index = static_cast<uint32_t>(next_variables_.size()); index-- > 0;) {
        Scope& scope = scopes_[scopes_[function.variables[index].scope].shown_as];
        next_variables_[index] = std::exchange(scope.first_variable, index);
    }
}

// Whether any but the root is shown.
bool ScopeTree::choose_shown(const FunctionVariables& function) {
    bool has_inner = !function.inlined_calls.empty();
    for (const InlinedCall& call : function.inlined_calls) {
        scopes_[call.scope].call = &call;
        scopes_[call.scope].shown_as = call.scope;
    }
    for (const DebugVariable& variable : function.variables) {
        if (variable.scope <= body_scope) continue;
        scopes_[variable.scope].shown_as = variable.scope;
        has_inner = true;
    }
    for (size_t index = body_scope + 1; has_inner && index < scopes_.size(); ++index) {
        Scope& scope = scopes_[index];
        scope.parent = scopes_[function.scope_parents[index]].shown_as;
        if (scope.shown_as == 0) scope.shown_as = scope.parent;
    }
    return has_inner;
}

// Closes and opens the scopes on the way from one to the other.
void ScopeTree::move(uint32_t from, uint32_t to, uint32_t offset) {
    while (from != to) {
        if (from > to) {
            Scope& left = scopes_[from];
            const auto number = static_cast<uint32_t>(ranges_.size());
            ranges_.push_back({left.open_since, offset, none});
            (left.first_range == none ? left.first_range : ranges_[left.last_range].next) = number;
            left.last_range = number;
            from = left.parent;
        } else {
            scopes_[to].open_since = offset;
            to = scopes_[to].parent;
        }
    }
}

}  // namespace bc::objfile::dwarf
