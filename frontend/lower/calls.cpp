// Calls, and the intrinsics that stand in for some.

#include "frontend/lower/lowering.h"
#include "support/error.h"

namespace bc::frontend::lower {
namespace {

Value lower_intrinsic(Lowering& lowering, const Function& function,
                      std::span<const Value> arguments) {
    ir::Builder& builder = lowering.builder;
    switch (function.intrinsic) {
        case Intrinsic::sqrt: return builder.unary(ir::Op::sqrt, arguments[0]);
        case Intrinsic::is_comptime:
            return builder.constant(ir::Type::i8, lowering.runtime.at_compile_time());
        case Intrinsic::stop_comptime:
            if (lowering.runtime.at_compile_time())
                stop_compile_time_call(lowering, arguments[0], arguments[1]);
            return {};
        case Intrinsic::frame_address: return builder.frame_address();
        case Intrinsic::debug_trap: builder.debug_trap(); return {};
        case Intrinsic::atomic_load:
            return builder.atomic_load(value_type(*function.type->result), arguments[0]);
        case Intrinsic::atomic_store: builder.atomic_store(arguments[0], arguments[1]); return {};
        case Intrinsic::atomic_add: return builder.atomic_add(arguments[0], arguments[1]);
        case Intrinsic::atomic_swap: return builder.atomic_swap(arguments[0], arguments[1]);
        case Intrinsic::atomic_compare_swap: {
            const Value old = builder.atomic_compare_swap(arguments[0], arguments[1], arguments[2]);
            return builder.compare(ir::Condition::eq, old, arguments[1]);
        }
        case Intrinsic::none:
        case Intrinsic::main: break;
    }
    internal_error("a function is no intrinsic");
}

// Leaves the values on the scratch stack, from `first` on.
void lower_arguments(Lowering& lowering, const Call& call, size_t first) {
    // An argument is read at its turn, so it is copied if one that follows could change it.
    size_t last_effect = 0;
    while (!call.callee->has_effects && last_effect < call.arguments.size() &&
           !call.arguments[last_effect]->has_effects)
        ++last_effect;

    for (size_t index = call.arguments.size(); index-- > 0;) {
        const Expr& argument = *call.arguments[index];
        const bool may_change = argument.is_place &&
                                (index > last_effect || call.callee->has_effects) &&
                                !is_passed_by_address(*argument.type);
        const Value value =
            argument.type->is_scalar()
                ? lower_scalar(lowering, argument)
                : lowering.address_of(may_change ? lower_snapshot(lowering, argument)
                                                 : lower_place(lowering, argument));
        lowering.scratch.arguments[first + index] = value;
    }
}

}  // namespace

Value lower_call(Lowering& lowering, const Call& call, Value result) {
    std::vector<Value>& stack = lowering.scratch.arguments;
    const size_t first = stack.size();
    const uint32_t outer_offset = lowering.offset;
    stack.resize(first + call.arguments.size());
    lower_arguments(lowering, call, first);

    const auto* fixed = call.callee->as<Constant>();
    const Function* function = fixed ? as_function(fixed->value.base) : nullptr;
    Value value;
    if (function && function->intrinsic != Intrinsic::none &&
        function->intrinsic != Intrinsic::main) {
        value = lower_intrinsic(lowering, *function, std::span(stack).subspan(first));
    } else {
        const Value callee =
            fixed ? lower_address(lowering, fixed->value) : lower_scalar(lowering, *call.callee);
        lowering.move_to(call.offset);
        if (!function) check_pointer(lowering, callee, 0);
        const Type* type =
            call.callee->type->is_pointer() ? call.callee->type->element : call.callee->type;
        const ir::Signature signature =
            signature_of(*type->as<FunctionType>(), call.arguments, lowering.scratch.arena);
        value = lowering.builder.call(callee, signature, std::span(stack).subspan(first), result);
        lowering.move_to_if_known(outer_offset);
    }
    stack.resize(first);
    return value;
}

}  // namespace bc::frontend::lower
