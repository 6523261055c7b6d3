#include "frontend/check/bodies.h"

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/entry_point.h"
#include "frontend/check/generators.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/locals.h"
#include "frontend/check/parallel.h"
#include "frontend/check/patterns.h"
#include "frontend/check/returns.h"
#include "frontend/check/statements.h"
#include "frontend/check/virtuals.h"
#include "frontend/program/references.h"
#include "support/crash_report.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

// Bodies nest when one is needed for a compile-time call in another.
constexpr uint32_t deepest_body = 2000;

Offset end_of(const syntax::Tree& tree, const syntax::Function& node) {
    const auto* block = tree.get_if<syntax::Block>(node.body);
    return block ? block->end_offset : node.offset;
}

// A direct call of an intrinsic is lowered in place, so its body can be just such a call. It is
// needed for the intrinsic to have an address.
Body make_intrinsic_body(const Context& context, Function& function) {
    const Offset at = function.location.offset;
    BodyBuilder body(context, function, function.type->result);
    std::vector<Expr*> arguments;
    for (const Parameter& parameter : function.parameters)
        arguments.push_back(body.add_parameter(parameter.type));
    Expr* value =
        function.intrinsic == Intrinsic::main
            ? call_entry_point(body.context, function.type->result, at)
            : make_call(body.context, function_constant(context, function), arguments, at);
    body.statements.add(value->type->is(TypeKind::none)
                            ? static_cast<Stmt*>(context.make<Evaluate>(at, value))
                            : context.make<Return>(at, value));
    return body.finish(at);
}

}  // namespace

BodyBuilder::BodyBuilder(const Context& around, Function& function, const Type* result)
    : state{function, result},
      context(around.elsewhere(*function.scope)),
      start_(around.worker.arena.position()) {
    context.scope = context.make_scope(ScopeKind::block);
    context.scope->function = &function;
    context.function = &state;
}

Local* BodyBuilder::add_parameter(const Type* type) {
    // How it is passed depends on this, which lowering cannot work out by itself.
    lifetime_of(context, type);
    Local* parameter = make_local(context, type);
    parameter->is_parameter = true;
    parameter->is_mutable = false;
    parameters.push_back(parameter);
    return parameter;
}

void name_parameters(Context& context, const Function& written,
                     FunctionRef<Local*(const Type*)> variable_for) {
    const Parameter* next = written.parameters.data();
    const bool is_signature_shared = is_virtual(written);
    for (const syntax::Parameter& node : parameter_syntax(written)) {
        if (node.attributes.has(Attribute::comptime)) continue;
        Decl& decl = declare_variable(context, node.binding, variable_for(next++->type));
        if (!node.attributes.has(Attribute::maybe_unused) && !is_signature_shared)
            context.function->locals.push_back(&decl);
    }
}

void BodyBuilder::add_named_parameters(const Function& written) {
    name_parameters(context, written, [&](const Type* type) { return add_parameter(type); });
}

void BodyBuilder::add_written_body(const syntax::Function& node) {
    if (node.is_short) {
        const ScopedValue prelude(state.prelude, &statements);
        Stmt* result = check_short_result(context, node.body);
        return statements.add(result);
    }
    check_statements(context, context.tree.get<syntax::Block>(node.body).statements, statements);
    if (state.is_reachable && !state.generator && !state.result->is(TypeKind::none)) {
        context.fail(node.offset, ErrorCode::missing_return,
                     "this function can reach its end without returning a {}", state.result);
    }
}

Body BodyBuilder::finish(Offset end) {
    Worker& worker = context.worker;
    Stmt* list =
        state.jobs ? with_wait_for_jobs(context, statements.first(), end) : statements.first();
    Stmt* root = context.make<Block>(state.function.location.offset, list, end);
    if (!state.has_unchecked_code && context.is_checked_whole()) {
        for (const Decl* decl : state.locals) {
            if (!decl->is_mentioned && decl->name != blank_name)
                worker.findings.unmentioned.push_back(decl);
        }
    }
    worker.references.clear();
    const size_t run_time_count = collect_references(root, worker.references);
    const std::span<Static* const> references = worker.arena.copy(worker.references);
    return {root,
            worker.arena.copy(parameters),
            state.local_count,
            references,
            state.moved_parameters,
            references.first(run_time_count),
            worker.arena.copy(state.captured),
            worker.arena.since(start_)};
}

Body check_body(const Context& context, Function& function) {
    const CompilingFunction compiling(function.name);
    if (function.intrinsic != Intrinsic::none) return make_intrinsic_body(context, function);
    if (is_virtual(function)) check_virtual_function(context.elsewhere(*function.scope), function);
    if (!function.syntax->body) return {};
    if (function.has(Attribute::generator)) return check_generator(context, function);
    BodyBuilder body(context, function, function.type->result);
    body.add_named_parameters(function);
    body.add_written_body(*function.syntax);
    return body.finish(end_of(body.context.tree, *function.syntax));
}

void require_body(const Context& context, Function& function, Offset at) {
    using State = Function::State;
    if (function.state == State::checked) return;
    context.require_own(function);
    if (function.state == State::failed) context.stop();
    if (function.state != State::unchecked) {
        fail_cycle(context, &function, context.locate(at),
                   fmt::format("'{}' must run to get this, but cannot be compiled without it",
                               function.name));
    }
    if (context.worker.body_depth == deepest_body)
        context.fail(at, ErrorCode::limit_exceeded,
                     "more than {} compile-time calls each need the next", deepest_body);
    const ScopedValue depth(context.worker.body_depth, context.worker.body_depth + 1);
    const InProgress progress(context, {&function, function.declared_name, function.location});
    const Attempt attempt(function.state, State::checking);
    function.body = check_body(context, function);
    function.state = State::checked;
}

const Type* check_short_body(const Context& context, Function& function) {
    BodyBuilder body(context, function, nullptr);
    body.add_named_parameters(function);
    body.add_written_body(*function.syntax);
    function.body = body.finish(function.location.offset);
    return body.state.result;
}

}  // namespace bc::frontend
