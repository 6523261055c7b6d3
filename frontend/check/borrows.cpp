#include "frontend/check/borrows.h"

#include "frontend/check/constants.h"
#include "frontend/check/lifetimes.h"
#include "support/reversed.h"

namespace bc::frontend {
namespace {

// The value whose own bytes an address points into, or null if it is not taken right here.
const Expr* pointed_into(const Expr& pointer) {
    const Expr* whole = pointer.as<AddressOf>() ? pointer.as<AddressOf>()->place : nullptr;
    while (whole &&
           (whole->as<Field>() ||
            (whole->as<Element>() && whole->as<Element>()->base->type->is(TypeKind::array)))) {
        whole = whole->as<Field>() ? whole->as<Field>()->base : whole->as<Element>()->base;
    }
    return whole;
}

bool points_at_constant(const Expr& pointer) {
    if (const auto* fixed = pointer.as<Constant>()) return fixed->value.base != nullptr;
    return pointer.as<AddressOf>() && pointer.as<AddressOf>()->place->is_read_only;
}

bool is_in_library(const Function* function) {
    return function && function->scope->unit->is_library;
}

// The user's own `[]` may give a view, but that of the library's containers gives a copy.
bool is_indexed_copy(const Expr& value) {
    const auto* call = (value.as<Temporary>() ? value.as<Temporary>()->value : &value)->as<Call>();
    const Function* callee = call ? as_function(call->callee) : nullptr;
    return is_in_library(callee) && callee->declared_name == known("operator []");
}

bool changes_container(const Function& callee) {
    return is_in_library(&callee) && (callee.declared_name == known("operator []=") ||
                                      (callee.name == "remove" && callee.outer));
}

bool empties_argument(const Function& callee) {
    return is_in_library(&callee) && callee.instantiation &&
           (callee.name == "move" || callee.name == "destroy_at");
}

}  // namespace

bool is_borrowed(const Expr& variable) {
    if (const auto* local = variable.as<Local>()) return local->is_parameter || local->is_borrowed;
    return variable.as<Dereference>() && variable.as<Dereference>()->is_borrowed;
}

void check_first_argument(const Context& context, const Function& callee,
                          std::span<const Argument> arguments) {
    if (arguments.empty()) return;
    const Offset at = arguments[0].value.at;
    if (changes_container(callee) && points_at_constant(*arguments[0].value.expr))
        context.fail(at, ErrorCode::invalid_expression, "this is constant, and cannot be changed");
    const Expr* whole = pointed_into(*arguments[0].value.expr);
    if (!whole) return;
    if (is_borrowed(*whole)) {
        const std::string name =
            whole->as<Local>() ? context.format("{}", whole->as<Local>()->name) : "this";
        if (empties_argument(callee))
            context.fail(at, ErrorCode::bad_move, "{} is only borrowed, so '{}' cannot empty it",
                         name, callee.name);
        if (changes_container(callee))
            context.fail(at, ErrorCode::invalid_expression,
                         "{} is only borrowed, and cannot be changed; take a pointer to it", name);
    } else if (is_indexed_copy(*whole)) {
        constexpr std::string_view text =
            "'[]' gives a copy, so this would change nothing; get a pointer with 'find'";
        if (changes_container(callee) || callee.declared_name == known("operator []="))
            context.fail(at, ErrorCode::invalid_expression, text);
        // A function that gives nothing is most likely called to change something.
        if (is_in_library(&callee) ? whole->type->is(TypeKind::dynamic_array)
                                   : callee.type->result->is(TypeKind::none))
            context.warn(
                at, "'[]' gives a copy, so any change to it is lost; get a pointer with 'find'");
    }
}

void warn_if_dangling(const Context& context, Operand result) {
    const auto* slice = result.type()->is(TypeKind::slice) ? result.expr->as<Aggregate>() : nullptr;
    const Expr* whole =
        pointed_into(slice && !slice->parts.empty() ? *slice->parts.back().value : *result.expr);
    if (const auto* local = whole ? whole->as<Local>() : nullptr; local && local->name)
        context.warn(result.at, context.format("this points at {}, which ends with the function",
                                               local->name));
}

void note_loan(const Context& context, Function& callee, uint32_t parameter, Operand argument) {
    if (!argument.expr->is_place || parameter >= tracked_parameters || context.is_unevaluated)
        return;
    const auto* local = argument.expr->as<Local>();
    const bool is_passed_on =
        local && local->is_parameter && local->index < tracked_parameters && context.function;
    context.worker.findings.loans.push_back({&callee, parameter, context.locate(argument.at),
                                             is_passed_on ? &context.function->function : nullptr,
                                             is_passed_on ? local->index : 0});
}

void check_loans(const Program& program, std::span<const Loan> loans) {
    const auto moves = [](const Function* function, uint32_t parameter) {
        return (function->body.moved_parameters >> parameter & 1) != 0;
    };
    // A function that passes its parameter to one that moves it, moves it too.
    for (bool changed = true; std::exchange(changed, false);) {
        for (const Loan& loan : reversed(loans)) {
            if (!loan.lender || !moves(loan.callee, loan.parameter) ||
                moves(loan.lender, loan.lender_parameter))
                continue;
            loan.lender->body.moved_parameters |= uint64_t{1} << loan.lender_parameter;
            changed = true;
        }
    }
    for (const Loan& loan : loans) {
        if (loan.lender || !moves(loan.callee, loan.parameter)) continue;
        program.diagnostics.push_back(
            {ErrorCode::bad_move, loan.argument,
             fmt::format(
                 "'{}' keeps this argument, which cannot be copied; hand it over with 'move(&x)'",
                 loan.callee->name)});
    }
}

}  // namespace bc::frontend
