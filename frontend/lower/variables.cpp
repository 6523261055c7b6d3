// Tells a debugger where the variables are, and which scopes they belong to.

#include "frontend/lower/debug_types.h"
#include "frontend/lower/lowering.h"
#include "support/scoped_value.h"

namespace bc::frontend::lower {

// A variable that is not in a slot is found through one that holds its address, or that of the
// generator's frame that it is in.
void list_variable(Lowering& lowering, const Local& local, Value address) {
    const DebugType type = debug_type(*local.type);
    if (!local.name || !type) return;
    DebugVariable variable = {lowering.names.text(local.name), type, lowering.scope};
    if (variable.name == "_") return;
    ir::Builder& builder = lowering.builder;
    if (lowering.function.body.is_resumable && !local.is_parameter) {
        address = place_of_local(lowering, *lowering.function.body.parameters[0]).base;
        variable.offset = static_cast<uint32_t>(local.frame_offset);
        variable.is_indirect = true;
    } else if (!builder.is_slot(address)) {
        const Value holder = builder.stack_slot(8, 8);
        builder.store(holder, address);
        address = holder;
        variable.is_indirect = true;
    }
    variable.slot = builder.show_slot(address).index();
    lowering.variables->variables.push_back(variable);
}

// They count as variables of the body, which is the next scope.
void list_captured(Lowering& lowering) {
    const ScopedValue unchecked(lowering.has_checks, false);
    for (const auto& [name, place] : lowering.function.body.captured) {
        Local variable = {place->type};
        variable.name = name;
        const Value address = lowering.address_of(lower_place(lowering, *place));
        const ScopedValue in_body(lowering.scope, uint16_t{1});
        list_variable(lowering, variable, address);
    }
}

// When the numbers run out, further variables join the scope around them.
uint16_t list_scope(Lowering& lowering) {
    std::vector<uint32_t>& parents = lowering.variables->scope_parents;
    if (parents.size() > UINT16_MAX) return lowering.scope;
    parents.push_back(lowering.scope);
    return static_cast<uint16_t>(parents.size() - 1);
}

}  // namespace bc::frontend::lower
