// Statements and the flow of control between them.

#include "frontend/lower/lowering.h"
#include "frontend/program/references.h"
#include "support/scoped_value.h"

namespace bc::frontend::lower {
namespace {

void lower_block(Lowering& lowering, const Block& block) {
    const ScopedValue scope(lowering.scope,
                            lowering.variables ? list_scope(lowering) : lowering.scope);
    Cleanup* outer = lowering.cleanups;
    lower_statements(lowering, block.statements);
    lowering.move_to(block.end_offset);
    close_scope(lowering, outer);
}

void lower_if(Lowering& lowering, const If& statement) {
    if (!lowering.runtime.at_compile_time() && tests_for_compile_time(statement))
        return lower_statements(lowering, statement.if_false);
    ir::Builder& builder = lowering.builder;
    const BlockId if_true = builder.make_block();
    const BlockId after = builder.make_block();
    const BlockId if_false = statement.if_false ? builder.make_block() : after;
    lower_branch(lowering, *statement.condition, if_true, if_false);
    builder.start(if_true);
    lower_statements(lowering, statement.if_true);
    if (statement.if_false) {
        builder.jump(after);
        builder.start(if_false);
        lower_statements(lowering, statement.if_false);
    }
    builder.start(after);
}

void lower_loop(Lowering& lowering, const Loop& loop) {
    ir::Builder& builder = lowering.builder;
    const bool suspends = loop.suspension_count > 0;
    const BlockId head =
        suspends ? lowering.scratch.resume_blocks[loop.first_suspension] : builder.make_block();
    const LoopExits exits = {builder.make_block(), builder.make_block(), lowering.cleanups};
    builder.start(head);
    if (suspends) dispatch_resumption(lowering, loop.body);
    if (loop.condition) {
        const BlockId body = builder.make_block();
        lower_branch(lowering, *loop.condition, body, exits.after);
        builder.start(body);
    }
    {
        const ScopedValue inside(lowering.loop, &exits);
        lower_statements(lowering, loop.body);
    }
    builder.start(exits.next);
    lower_statements(lowering, loop.step);
    builder.jump(head);
    builder.start(exits.after);
}

void lower_statement(Lowering& lowering, const Stmt& statement);

void lower_unrolled_loop(Lowering& lowering, const UnrolledLoop& loop) {
    const BlockId after = lowering.builder.make_block();
    for (const Stmt* copy = loop.copies; copy; copy = copy->next) {
        const LoopExits exits = {after, lowering.builder.make_block(), lowering.cleanups};
        const ScopedValue inside(lowering.loop, &exits);
        lower_statement(lowering, *copy);
        lowering.builder.start(exits.next);
    }
    lowering.builder.start(after);
}

void lower_switch(Lowering& lowering, const Switch& statement) {
    ir::Builder& builder = lowering.builder;
    const Value subject = lower_scalar(lowering, *statement.subject);
    const BlockId after = builder.make_block();
    const auto block_for = [&](const Stmt* body) { return body ? builder.make_block() : after; };
    const auto lower_case = [&](const Stmt* body, BlockId block) {
        if (!body) return;
        builder.start(block);
        lower_statements(lowering, body);
        builder.jump(after);
    };

    const std::span<BlockId> blocks =
        lowering.scratch.arena.array<BlockId>(statement.bodies.size());
    for (size_t index = 0; index < blocks.size(); ++index)
        blocks[index] = block_for(statement.bodies[index]);
    const std::span<ir::SwitchCase> cases =
        lowering.scratch.arena.array<ir::SwitchCase>(statement.ranges.size());
    for (size_t index = 0; index < cases.size(); ++index) {
        const CaseRange& range = statement.ranges[index];
        cases[index] = {range.first, range.last, blocks[range.body]};
    }
    const BlockId otherwise = block_for(statement.otherwise);
    builder.switch_on(subject, cases, otherwise);
    for (size_t index = 0; index < blocks.size(); ++index)
        lower_case(statement.bodies[index], blocks[index]);
    lower_case(statement.otherwise, otherwise);
    builder.start(after);
}

void lower_declare(Lowering& lowering, const Declare& declare) {
    if (!declare.local->is_needed) return;
    const Place place = place_of_local(lowering, *declare.local);
    if (declare.value) lower_into(lowering, *declare.value, place);
}

void lower_statement(Lowering& lowering, const Stmt& statement) {
    if (statement.kind != StmtKind::block) lowering.move_to(statement.offset);
    switch (statement.kind) {
        case StmtKind::evaluate:
            return lower_for_effect(lowering, *statement.as<Evaluate>()->value);
        case StmtKind::declare: return lower_declare(lowering, *statement.as<Declare>());
        case StmtKind::block: return lower_block(lowering, *statement.as<Block>());
        case StmtKind::if_: return lower_if(lowering, *statement.as<If>());
        case StmtKind::loop: return lower_loop(lowering, *statement.as<Loop>());
        case StmtKind::unrolled_loop:
            return lower_unrolled_loop(lowering, *statement.as<UnrolledLoop>());
        case StmtKind::switch_: return lower_switch(lowering, *statement.as<Switch>());
        case StmtKind::return_: return lower_return(lowering, *statement.as<Return>());
        case StmtKind::defer: return push_cleanup(lowering, *statement.as<Defer>());
        case StmtKind::suspend: return lower_suspend(lowering, *statement.as<Suspend>());
        case StmtKind::break_: return lower_exit(lowering, Exit::break_);
        case StmtKind::continue_: return lower_exit(lowering, Exit::continue_);
        case StmtKind::unreachable:
            if (lowering.runtime.at_compile_time())
                return stop_compile_time_call(lowering, lowering.word(0), lowering.word(0));
            if (const Expr* handler = statement.as<Unreachable>()->handler)
                return lower_for_effect(lowering, *handler);
            return lowering.builder.trap();
    }
}

}  // namespace

void lower_statements(Lowering& lowering, const Stmt* statements) {
    for (const Stmt* statement = statements; statement; statement = statement->next)
        lower_statement(lowering, *statement);
}

}  // namespace bc::frontend::lower
