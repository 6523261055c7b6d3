#include "ir/opt/inlined_scopes.h"

#include <algorithm>

namespace bc::ir {

InlineSite add_inlined_scopes(FunctionVariables& caller, const FunctionVariables& callee,
                              std::string_view name, SourcePosition call) {
    // Each link of a long chain of calls would otherwise copy the scopes of all the rest.
    constexpr size_t most_callee_scopes = 512;
    std::vector<uint32_t>& parents = caller.scope_parents;
    if ((name.empty() && callee.inlined_calls.empty()) ||
        callee.scope_parents.size() > most_callee_scopes ||
        parents.size() + most_callee_scopes > UINT16_MAX)
        return {call};

    parents.resize(std::max<size_t>(parents.size(), 2));
    const InlineSite site = {call, static_cast<uint16_t>(parents.size()), caller.slot_count,
                             !callee.variables.empty()};
    for (const uint32_t parent : callee.scope_parents) parents.push_back(site.first_scope + parent);
    parents[site.first_scope] = call.scope;
    caller.slot_count += callee.slot_count;
    for (DebugVariable variable : callee.variables) {
        variable.scope += site.first_scope;
        variable.slot += site.first_slot;
        caller.variables.push_back(variable);
    }
    if (!name.empty())
        caller.inlined_calls.push_back({name, site.first_scope, call.file, call.line});
    for (InlinedCall inner : callee.inlined_calls) {
        inner.scope += site.first_scope;
        if (inner.line == 0) inner = {inner.callee, inner.scope, call.file, call.line};
        caller.inlined_calls.push_back(inner);
    }
    return site;
}

}  // namespace bc::ir
