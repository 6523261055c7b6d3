#include "frontend/check/parallel.h"

#include "frontend/check/bodies.h"
#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/captures.h"
#include "frontend/check/constants.h"
#include "frontend/check/functions.h"
#include "frontend/check/iteration.h"
#include "frontend/check/loops.h"
#include "frontend/check/names.h"
#include "frontend/check/signatures.h"
#include "frontend/check/statements.h"

namespace bc::frontend {
namespace {

// A body that runs as a function of its own, whose first parameter points at its captures.
class Outlined {
public:
    Outlined(Context& outer, CaptureMode mode, Offset at)
        : function_(*make_function(outer, outer.function->function.name, at)),
          body(outer, function_, outer.types.none),
          environment{outer, body.add_parameter(outer.types.address), mode} {
        body.state.environment = &environment;
    }

    // Gives the function's address.
    Expr* finish(Offset at) {
        const Context& context = environment.outer;
        const std::span<Parameter> parameters =
            context.worker.arena.array<Parameter>(body.parameters.size());
        for (size_t index = 0; index < parameters.size(); ++index)
            parameters[index].type = body.parameters[index]->type;
        function_.type = make_function_type(context, parameters, context.types.none);
        function_.body = body.finish(at);
        function_.state = Function::State::checked;
        return make_address(context, function_constant(context, function_));
    }

private:
    Function& function_;

public:
    BodyBuilder body;
    Environment environment;
};

Expr* wait_for_jobs(Context& context, Offset at) {
    return call_library(context, "__wait_for_jobs", {make_address(context, context.function->jobs)},
                        at);
}

}  // namespace

Stmt* check_parallel_loop(Context& context, const syntax::LoopIn& node) {
    const Offset at = node.offset;
    StmtList statements;
    const std::optional<Countable> source = check_countable(context, node.source, statements);
    if (!source)
        context.fail(context.offset_of(node.source), ErrorCode::not_iterable,
                     "a '#parallel loop' runs over a range, an array or a slice");

    Outlined share(context, CaptureMode::reference, at);
    Context& inner = share.body.context;
    Local* first = share.body.add_parameter(context.types.s64);
    Local* end = share.body.add_parameter(context.types.s64);
    Expr* origin =
        source->origin->as<Constant>() && !source->origin->is_place
            ? source->origin
            : capture(inner, share.environment, source->origin, CaptureMode::reference, at);
    share.body.statements.add(count_up(inner, first, end, at, [&](StmtList& body, Expr* index) {
        inner.function->loop->is_parallel = true;
        check_turn(inner, node, element_at(inner, *source, origin, index), index, body);
    }));
    Expr* code = share.finish(at);
    Expr* captures = make_address(
        context, keep_value(context, statements, build_captures(share.environment), at),
        context.types.address);
    statements.add(context.make<Evaluate>(
        at, call_library(context, "__parallel_loop", {source->count, code, captures}, at)));
    return context.make<Block>(at, statements.first(), at);
}

Stmt* check_job(Context& context, const syntax::Job& node) {
    const Offset at = node.offset;
    if (!context.function->jobs)
        context.function->jobs = make_local(context, library_type(context, "_Jobs", at));
    Outlined job(context, CaptureMode::copy, at);
    job.body.statements.add(check_branch(job.body.context, node.body));
    Expr* code = job.finish(at);
    // The library moves the captures to the heap, and destroys them after the job.
    Expr* captures = make_address(context, build_captures(job.environment));
    return context.make<Evaluate>(
        at, call_library(context, "__start_job",
                         {make_address(context, context.function->jobs), code, captures}, at));
}

// Waiting again costs nothing, so each cleanup simply waits first.
Stmt* with_wait_for_jobs(Context& context, Stmt* statements, Offset at) {
    Local* jobs = context.function->jobs;
    for (Stmt* statement = statements; statement; statement = statement->next) {
        if (statement->kind != StmtKind::defer) continue;
        Expr*& action = static_cast<Defer*>(statement)->action;
        action =
            make_sequence(context, context.make<Evaluate>(at, wait_for_jobs(context, at)), action);
    }
    StmtList all;
    all.add(context.make<Declare>(context.function->function.location.offset, jobs,
                                  zero_constant(context, jobs->type)));
    all.add(context.make<Defer>(at, wait_for_jobs(context, at)));
    all.add(statements);
    return all.first();
}

}  // namespace bc::frontend
