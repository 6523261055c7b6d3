#include "frontend/check/statements.h"

#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/constants.h"
#include "frontend/check/declarations.h"
#include "frontend/check/expressions.h"
#include "frontend/check/generators.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/locals.h"
#include "frontend/check/loops.h"
#include "frontend/check/names.h"
#include "frontend/check/parallel.h"
#include "frontend/check/returns.h"
#include "frontend/check/switches.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

using syntax::Kind;

Stmt* check_branches(Context& context, const syntax::If& node) {
    if (node.is_static) {
        context.function->has_unchecked_code = true;
        const NodeId taken = check_constant_condition(context, node.condition, "'#if'")
                                 ? node.if_true
                                 : node.if_false;
        return taken ? check_branch(context, taken) : nullptr;
    }
    Expr* condition = check_full_condition(context, node.condition);
    const Constant* fixed = as_number(condition);
    Paths paths(*context.function);
    paths.begin(!fixed || fixed->bits() != 0);
    Stmt* if_true = check_branch(context, node.if_true);
    paths.end();
    paths.begin(!fixed || fixed->bits() == 0);
    Stmt* if_false = node.if_false ? check_branch(context, node.if_false) : nullptr;
    paths.end();
    paths.join();
    return context.make<If>(node.offset, condition, if_true, if_false);
}

Stmt* check_if(Context& context, const syntax::If& node) {
    if (!node.declaration) return check_branches(context, node);
    const ScopedValue scope(context.scope, context.make_scope(ScopeKind::block));
    StmtList statements;
    check_header_declaration(context, node.declaration, statements);
    statements.add(check_branches(context, node));
    return context.make<Block>(node.offset, statements.first(), node.offset);
}

// What it does happens later, so nothing in it decides whether control goes on from here.
Stmt* check_defer(Context& context, const syntax::Defer& node) {
    const ScopedValue reachable(context.function->is_reachable, context.function->is_reachable);
    return context.make<Defer>(node.offset, check_action(context, node.action));
}

Stmt* check_unreachable(Context& context, Offset at) {
    const bool has_handler = find_library_value(context, "__os_abort", at) != nullptr;
    return context.make<Unreachable>(
        at, has_handler ? call_library(context, "__os_abort", {}, at) : nullptr);
}

NodeId leading_value_of(const syntax::Tree& tree, NodeId statement) {
    const auto sole = [&](syntax::Nodes values) {
        return values.size == 1 ? tree[values][0] : NodeId();
    };
    switch (tree[statement].kind) {
        case Kind::declaration: return sole(tree.get<syntax::Declaration>(statement).values);
        case Kind::multiple_assignment:
            return sole(tree.get<syntax::MultipleAssignment>(statement).values);
        case Kind::return_: return sole(tree.get<syntax::Return>(statement).values);
        case Kind::assignment: return tree.get<syntax::Assignment>(statement).value;
        case Kind::yield: return tree.get<syntax::Yield>(statement).value;
        default: return statement;
    }
}

void begin_statement(const Context& context, NodeId node) {
    FunctionState& state = *context.function;
    state.may_leave = false;
    if (state.generator) state.leading_value = leading_value_of(context.tree, node);
}

// One that declares nothing in its block.
Stmt* check_statement(Context& context, NodeId node) {
    const syntax::Tree& tree = context.tree;
    const Offset at = context.offset_of(node);
    switch (tree[node].kind) {
        case Kind::block: return check_branch(context, node);
        case Kind::if_: return check_if(context, tree.get<syntax::If>(node));
        case Kind::loop: return check_loop(context, tree.get<syntax::Loop>(node));
        case Kind::loop_in: return check_loop_in(context, tree.get<syntax::LoopIn>(node));
        case Kind::job: return check_job(context, tree.get<syntax::Job>(node));
        case Kind::switch_: return check_switch(context, tree.get<syntax::Switch>(node));
        case Kind::return_: return check_return(context, tree.get<syntax::Return>(node));
        case Kind::yield: return check_yield(context, tree.get<syntax::Yield>(node));
        case Kind::break_: return check_break(context, at);
        case Kind::continue_: return check_continue(context, at);
        case Kind::defer: return check_defer(context, tree.get<syntax::Defer>(node));
        case Kind::unreachable: return check_unreachable(context, at);
        case Kind::debugbreak:
            return context.make<Evaluate>(at, call_library(context, "__os_debug_break", {}, at));
        default: return context.make<Evaluate>(at, check_action(context, node));
    }
}

bool is_jump(Kind kind) {
    return kind == Kind::return_ || kind == Kind::break_ || kind == Kind::continue_;
}

}  // namespace

void check_statements(Context& context, syntax::Nodes nodes, StmtList& statements) {
    const syntax::Tree& tree = context.tree;
    const ScopedValue prelude(context.function->prelude, &statements);
    // A name belongs to its whole block, though it may be used only after its declaration.
    const std::span<std::span<Decl>> declared =
        context.worker.scratch.array<std::span<Decl>>(nodes.size);
    for (size_t index = 0; index < nodes.size; ++index) {
        if (const auto* declaration = tree.get_if<syntax::Declaration>(tree[nodes][index]))
            declared[index] = declare_names(context, *declaration, DeclKind::local);
    }
    for (size_t index = 0; index < nodes.size; ++index) {
        const NodeId node = tree[nodes][index];
        if (index > 0 && is_jump(tree[tree[nodes][index - 1]].kind))
            context.warn(context.offset_of(node), "this is never reached");
        begin_statement(context, node);
        switch (tree[node].kind) {
            case Kind::declaration: define_locals(context, declared[index], statements); break;
            case Kind::using_: check_using(context, tree.get<syntax::Using>(node)); break;
            case Kind::when:
                check_statements(context, choose_branch(context, tree.get<syntax::When>(node)),
                                 statements);
                break;
            default: statements.add(check_statement(context, node));
        }
    }
}

Stmt* check_branch(Context& context, NodeId node) {
    StmtList statements;
    const Offset at = context.offset_of(node);
    if (const auto* block = context.tree.get_if<syntax::Block>(node)) {
        const ScopedValue scope(context.scope, block->needs_scope
                                                   ? context.make_scope(ScopeKind::block)
                                                   : context.scope);
        check_statements(context, block->statements, statements);
        return statements.first() ? context.make<Block>(at, statements.first(), block->end_offset)
                                  : nullptr;
    }
    const ScopedValue prelude(context.function->prelude, &statements);
    begin_statement(context, node);
    Stmt* statement = check_statement(context, node);
    if (!statements.first()) return statement;
    statements.add(statement);
    return context.make<Block>(at, statements.first(), at);
}

Expr* check_action(Context& context, NodeId node) {
    const FullExpressionScope full(context);
    Expr* value = check_value(context, node).expr;
    if (const auto* binary = value->as<Binary>(); binary && binary->op == syntax::BinaryOp::equal)
        context.warn(context.offset_of(node), "this comparison does nothing; '=' assigns");
    const bool is_nothing =
        value->as<Constant>() ||
        (!value->type->is_storable() && !value->type->is(TypeKind::none) && !value->has_effects);
    return full.close(is_nothing ? make_nothing(context) : value);
}

Expr* check_full_condition(Context& context, NodeId node) {
    const FullExpressionScope full(context);
    return full.close(check_condition(context, node));
}

}  // namespace bc::frontend
