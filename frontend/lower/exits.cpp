// Leaving scopes, by any path. This is the one place where `defer`s and destructors run.

#include <algorithm>

#include "frontend/lower/lowering.h"
#include "support/scoped_value.h"

namespace bc::frontend::lower {
namespace {

// An action may itself leave, through a `catch`, and does so from where it was deferred.
void run(Lowering& lowering, const Cleanup& cleanup) {
    if (!lowering.builder.is_reachable()) return;
    const ScopedValue cleanups(lowering.cleanups, cleanup.outer);
    const ScopedValue loop(lowering.loop, cleanup.loop);
    lowering.move_to(cleanup.defer.offset);
    lower_for_effect(lowering, *cleanup.defer.action);
}

Place result_place(Lowering& lowering) {
    if (!lowering.result_slot)
        lowering.result_slot = lowering.fresh(*lowering.function.type->result).base;
    return {lowering.result_slot};
}

void return_stored_result(Lowering& lowering) {
    const Type& type = *lowering.function.type->result;
    if (type.is(TypeKind::none)) return lowering.builder.ret();
    const Place result = result_place(lowering);
    lowering.builder.ret(type.is_scalar() ? lowering.load(type, result) : result.base);
}

// Such a path skips some destructors, and so cannot share the usual chain.
void return_moving(Lowering& lowering, std::span<const Part> moved) {
    for (const Cleanup* cleanup = lowering.cleanups; cleanup; cleanup = cleanup->outer) {
        const auto is_spared = [&](const Part& part) {
            return part.value == cleanup->defer.destroys;
        };
        if (std::none_of(moved.begin(), moved.end(), is_spared)) run(lowering, *cleanup);
    }
    for (const Part& part : moved)
        lower_into(lowering, *part.value, result_place(lowering) + part.offset);
    return_stored_result(lowering);
}

}  // namespace

void push_cleanup(Lowering& lowering, const Defer& defer) {
    lowering.cleanups =
        lowering.scratch.arena.make<Cleanup>(defer, lowering.cleanups, lowering.loop);
}

void close_scope(Lowering& lowering, Cleanup* outer) {
    for (; lowering.cleanups != outer; lowering.cleanups = lowering.cleanups->outer) {
        if (!lowering.cleanups->defer.only_on_jump) run(lowering, *lowering.cleanups);
    }
}

void lower_exit(Lowering& lowering, Exit exit) {
    ir::Builder& builder = lowering.builder;
    const Cleanup* last = exit == Exit::return_ ? nullptr : lowering.loop->outside;
    for (Cleanup* cleanup = lowering.cleanups; cleanup != last && builder.is_reachable();
         cleanup = cleanup->outer) {
        BlockId& chain = cleanup->chains[static_cast<size_t>(exit)];
        if (chain) return builder.jump(chain);
        chain = builder.make_block();
        builder.start(chain);
        run(lowering, *cleanup);
    }
    if (exit == Exit::return_) return return_stored_result(lowering);
    builder.jump(exit == Exit::break_ ? lowering.loop->after : lowering.loop->next);
}

void lower_return(Lowering& lowering, const Return& statement) {
    const Expr* value = statement.value;
    if (value && !lowering.cleanups && statement.moved.empty()) {
        return lowering.builder.ret(value->type->is_scalar()
                                        ? lower_scalar(lowering, *value)
                                        : lowering.address_of(lower_place(lowering, *value)));
    }
    if (value) lower_into(lowering, *value, result_place(lowering));
    statement.moved.empty() ? lower_exit(lowering, Exit::return_)
                            : return_moving(lowering, statement.moved);
}

}  // namespace bc::frontend::lower
