#include "frontend/check/compile_time.h"

#include <algorithm>

#include "frontend/check/bodies.h"
#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/expressions.h"
#include "frontend/check/functions.h"
#include "frontend/check/host_image.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/results.h"
#include "frontend/check/signatures.h"

namespace bc::frontend {
namespace {

// The first statement that does anything, or null. Most functions that give a type come down to
// `return` of a constant, and need not be run.
const Stmt* first_action(const Stmt* statements) {
    for (const Stmt* statement = statements; statement; statement = statement->next) {
        const Stmt* action = statement;
        if (const auto* block = statement->as<Block>()) action = first_action(block->statements);
        if (const auto* declare = statement->as<Declare>(); declare && !declare->local->is_needed)
            action = nullptr;
        if (const auto* evaluate = statement->as<Evaluate>();
            evaluate && evaluate->value->as<Constant>())
            action = nullptr;
        if (const auto* branch = statement->as<If>(); branch && as_number(branch->condition)) {
            action = first_action(as_number(branch->condition)->bits() != 0 ? branch->if_true
                                                                            : branch->if_false);
        }
        if (action) return action;
    }
    return nullptr;
}

// Whether it reaches nothing but checked functions that are just as closed.
bool is_closed(const Function& function, std::vector<const Function*>& seen) {
    constexpr size_t most_functions = 16;
    if (std::ranges::find(seen, &function) != seen.end()) return true;
    if (function.state != Function::State::checked || !function.body.root ||
        seen.size() == most_functions)
        return false;
    seen.push_back(&function);
    return std::ranges::all_of(function.body.references, [&](Static* target) {
        return target->is_function && is_closed(*as_function(target), seen);
    });
}

// A call from numbers to a number that touches no data may run at any time, and more than once.
bool is_repeatable(const Call& call) {
    const auto is_number = [](const Expr* value) {
        return value->type->is_scalar() && !value->type->is_pointer();
    };
    std::vector<const Function*> seen;
    return is_number(&call) && std::ranges::all_of(call.arguments, is_number) &&
           is_closed(*as_function(call.callee), seen);
}

// A function that stores one value through its parameter, which is all that the host needs to call.
class Thunk {
public:
    Thunk(const Context& context, Offset at)
        : at_(at),
          function_(*make_function(context, "", at)),
          body_(context, function_, context.types.none) {
        result_ = body_.add_parameter(context.types.address);
        body_.state.is_run_expression = true;
        body_.state.prelude = &body_.statements;
    }

    Context& context() { return body_.context; }

    Expr* run(const Type* type, FunctionRef<Expr*(Expr* place)> store) {
        Context& inside = body_.context;
        Expr* place = make_dereference(
            inside, make_conversion(inside, result_, inside.types.pointer_to(type)));
        Stmt* action = inside.make<Evaluate>(at_, store(place));
        body_.statements.add(action);
        function_.type = make_function_type(
            inside, {inside.make<Parameter>(Parameter{.type = result_->type}), 1},
            inside.types.none);
        function_.body = body_.finish(at_);
        function_.state = Function::State::checked;

        std::vector<std::max_align_t> result(type->size / sizeof(std::max_align_t) + 1);
        inside.program.host->run(inside, function_, result.data());
        if (type->is(TypeKind::none)) return make_nothing(inside);
        return read_result(inside, type, reinterpret_cast<const uint8_t*>(result.data()), at_);
    }

private:
    Offset at_;
    Function& function_;
    BodyBuilder body_;
    Local* result_ = nullptr;
};

Expr* store_result(const Context& context, Expr* place, Expr* value) {
    return value->type->is(TypeKind::none) ? value : make_assign(context, place, value);
}

}  // namespace

Expr* evaluate_call(Context& context, const Call& call) {
    Function& function = *as_function(call.callee);
    if (RecordType* record = function.result_under_way) {
        record->is_recursive = true;
        return type_constant(context, record);
    }
    require_body(context, function, call.offset);
    const Stmt* action = first_action(function.body.root);
    if (!action && function.body.root) return make_nothing(context);
    const auto* exit = action ? action->as<Return>() : nullptr;
    if (const Constant* value =
            exit && exit->value && !call.type->is_pointer() ? as_number(exit->value) : nullptr)
        return context.make<Constant>(call.type, value->value);

    if (context.worker.is_speculating && !is_repeatable(call)) context.stop();
    Thunk thunk(context, call.offset);
    return thunk.run(call.type, [&](Expr* place) {
        return store_result(context, place, context.make<Call>(call));
    });
}

Expr* check_run(Context& context, const syntax::Unary& node) {
    return run_now(context, node.offset,
                   [&](Context& inside) { return check_value(inside, node.operand).expr; });
}

Expr* run_now(Context& context, Offset at, FunctionRef<Expr*(Context& inside)> check) {
    context.require_exclusive();
    Thunk thunk(context, at);
    Context& inside = thunk.context();
    const FullExpressionScope full(inside);
    const Operand operand = {check(inside), at};
    if (const auto* known_already = operand.expr->as<Constant>())
        return context.make<Constant>(known_already->type, known_already->value);
    Expr* value = take(inside, operand);
    return thunk.run(value->type,
                     [&](Expr* place) { return full.close(store_result(inside, place, value)); });
}

}  // namespace bc::frontend
