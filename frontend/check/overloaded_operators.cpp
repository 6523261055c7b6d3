#include "frontend/check/overloaded_operators.h"

#include <algorithm>
#include <array>
#include <utility>

#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/compile_time.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/generics.h"
#include "frontend/check/names.h"
#include "frontend/check/operators.h"
#include "frontend/check/outlines.h"
#include "frontend/check/overloads.h"
#include "frontend/check/records.h"
#include "frontend/check/virtuals.h"
#include "frontend/syntax/parse.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

// Those visible at the use, those inside the operands' structs, and those public in the modules
// that declare these structs.
class Candidates {
public:
    Candidates(Context& context, Name name, Offset at) : context_(context), name_(name), at_(at) {
        for (const Scope* scope = context.scope; scope; scope = scope->parent) {
            add_from(*scope);
            for (const Neighbour* neighbour = scope->neighbours; neighbour;
                 neighbour = neighbour->next)
                add_from(*neighbour->scope);
        }
    }

    void add_those_of(const Type& type) {
        if (!has_operators(type)) return;
        const Type* layer =
            complete(context_, type.is(TypeKind::pointer) ? type.element : &type, at_);
        for (; layer && layer->is(TypeKind::record); layer = base_of(*layer)) {
            const Scope* scope = layer->as<RecordType>()->scope;
            if (!scope) continue;
            add_from(*scope);
            add_from(scope->unit->module->public_scope);
        }
    }

    std::span<Function* const> functions() const { return functions_; }

private:
    void add_from(const Scope& scope) {
        Decl* first = scope.names.find(name_);
        if (!first || std::ranges::find(seen_, &scope) != seen_.end()) return;
        seen_.push_back(&scope);
        for (Decl* decl = first; decl; decl = decl->next_overload) {
            // Its own signature or `#where` may use the operator.
            if (decl->state == DeclState::resolving && !infers_result(*decl)) continue;
            functions_.push_back(as_function(use_candidate(context_, *decl, at_)));
        }
    }

    Context& context_;
    Name name_;
    Offset at_;
    std::vector<const Scope*> seen_;
    std::vector<Function*> functions_;
};

// These take their first operand as a value or by pointer, whichever they ask for.
bool takes_receiver(Name name) {
    return name >= known("operator +=") && name <= known("operator @");
}

size_t operand_count_of(Name name) {
    if (name == known("operator []=")) return 3;
    const bool is_unary =
        name == known("operator ~") || name == known("operator !") || name >= known("operator @");
    return is_unary ? 1 : 2;
}

}  // namespace

Expr* call_operator(Context& context, Name name, std::span<Argument> operands, Offset at) {
    if (!name) return nullptr;
    Candidates candidates(context, name, at);
    for (const Argument& operand : operands) candidates.add_those_of(*operand.value.type());
    Function* chosen =
        choose_acceptable(context, candidates.functions(), operands,
                          takes_receiver(name) ? Receiver::adjusted : Receiver::none, at);
    return chosen ? call_function(context, *chosen, operands, at,
                                  is_virtual(*chosen) ? Dispatch::through_table : Dispatch::direct)
                  : nullptr;
}

Expr* call_dereference_operator(Context& context, Operand operand) {
    Argument argument = {operand};
    return has_operators(*operand.type())
               ? call_operator(context, known("operator @"), {&argument, 1}, operand.at)
               : nullptr;
}

Expr* call_binary_operator(Context& context, syntax::BinaryOp op, Operand left, Operand right,
                           Offset at) {
    std::array<Argument, 2> operands = {{{left}, {right}}};
    if (Expr* result = call_operator(context, syntax::operator_name(op), operands, at))
        return result;
    if (Expr* equal = op == syntax::BinaryOp::not_equal
                          ? call_operator(context, known("operator =="), operands, at)
                          : nullptr) {
        return make_unary(context, syntax::UnaryOp::not_,
                          convert(context, {equal, at}, context.types.boolean));
    }
    // A struct may convert to the type of the other operand, which has the operator built in.
    Operand& record = left.type()->is(TypeKind::record) ? left : right;
    const Type* other = (&record == &left ? right : left).type();
    if (other->is_scalar() && find_cast_operator(context, record, other, CastKind::implicit)) {
        record.expr = convert(context, record, other);
        return apply_binary(context, op, left, right, at);
    }
    const Operand first = as_implicit_number(context, left);
    const Operand second = as_implicit_number(context, right);
    if (first.type()->is_scalar() && second.type()->is_scalar())
        return apply_binary(context, op, first, second, at);
    context.fail(at, ErrorCode::type_mismatch, "there is no '{}' for {} and {}",
                 syntax::spelling_of(op), left.type(), right.type());
}

Function* find_cast_operator(Context& context, Operand operand, const Type* to, CastKind kind) {
    if ((!operand.type()->is(TypeKind::record) && !to->is(TypeKind::record)) ||
        context.is_in_user_conversion)
        return nullptr;
    const ScopedValue never_chained(context.is_in_user_conversion, true);
    Candidates candidates(context, known("operator cast"), operand.at);
    candidates.add_those_of(*operand.type());
    candidates.add_those_of(*to);
    Argument argument = {operand};
    std::vector<Function*> fitting;
    for (Function* function : candidates.functions()) {
        if (kind == CastKind::implicit && !function->has(syntax::Attribute::implicit)) continue;
        if (!accepts(context, *function, {&argument, 1}, operand.at)) continue;
        if (is_under_way(*function)) continue;
        Function& whole = in_full(context, *function, operand.at);
        if (same(specialize(context, whole, {&argument, 1}, operand.at).type->result, to))
            fitting.push_back(&whole);
    }
    return choose_acceptable(context, fitting, {&argument, 1}, Receiver::none, operand.at);
}

Operand as_implicit_number(Context& context, Operand operand) {
    if (!operand.type()->is(TypeKind::record)) return operand;
    const TypeTable& types = context.types;
    const Type* found = nullptr;
    for (const Type* number : {types.s8, types.s16, types.s32, types.s64, types.u8, types.u16,
                               types.u32, types.u64, types.usize, types.f32, types.f64}) {
        if (!find_cast_operator(context, operand, number, CastKind::implicit)) continue;
        if (std::exchange(found, number)) return operand;
    }
    return found ? Operand{convert(context, operand, found), operand.at} : operand;
}

Expr* call_cast_operator(Context& context, Operand operand, const Type* to, CastKind kind) {
    if (!context.function && !context.is_unevaluated && operand.expr->as<Constant>()) {
        return run_now(context, operand.at, [&](Context& inside) {
            return call_cast_operator(inside, operand, to, kind);
        });
    }
    Argument argument = {operand};
    return call_function(context, *find_cast_operator(context, operand, to, kind), {&argument, 1},
                         operand.at);
}

void check_operator_declaration(const Context& context, const Function& function) {
    const Name name = function.declared_name;
    const Offset at = function.location.offset;
    const size_t count = function.parameters.size();
    const bool has_any_count =
        name == known("operator ()") ||
        ((name == known("operator +") || name == known("operator -")) && count == 1);
    if (has_any_count ? count == 0 : count != operand_count_of(name)) {
        context.fail(at, ErrorCode::bad_operator, "{} cannot have {} parameters", name, count);
    }
    if (function.is_generic()) return;
    const Type& first = *function.parameters[0].type;
    const Type& result = *function.type->result;
    const bool is_lifetime = name >= known("operator copy");
    const bool needs_pointer = is_lifetime || name == known("operator []=") ||
                               (name >= known("operator +=") && name <= known("operator >>="));
    if (needs_pointer && !(first.is(TypeKind::pointer) && has_operators(first)))
        context.fail(at, ErrorCode::bad_operator, "{} first takes a pointer to a struct", name);
    const bool has_record = std::any_of(
        function.parameters.begin(), function.parameters.end(),
        [](const Parameter& parameter) { return parameter.type->is(TypeKind::record); });
    if (!has_record && !((takes_receiver(name) || is_lifetime) && has_operators(first)) &&
        !(name == known("operator cast") && result.is(TypeKind::record))) {
        context.fail(at, ErrorCode::bad_operator, "{} needs a struct or a union among its operands",
                     name);
    }
    const Scope* home = is_lifetime ? first.element->as<RecordType>()->scope : nullptr;
    if (home && home->unit->is_library && !context.unit.is_library)
        context.warn(at, context.format("the library's own values of {} will get this too; wrap "
                                        "the type in a struct of yours",
                                        first.element));
    if (name == known("operator copy") && !same(&result, first.element))
        context.fail(at, ErrorCode::bad_operator, "{} gives the new {}", name, first.element);
    if (name == known("operator destroy") && !result.is(TypeKind::none))
        context.fail(at, ErrorCode::bad_operator, "{} has no result", name);
    if (name == known("operator @") && !result.is(TypeKind::pointer))
        context.fail(at, ErrorCode::bad_operator, "{} gives a pointer", name);
}

}  // namespace bc::frontend
