#include "frontend/check/loops.h"

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/generators.h"
#include "frontend/check/iteration.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/locals.h"
#include "frontend/check/operators.h"
#include "frontend/check/parallel.h"
#include "frontend/check/statements.h"
#include "frontend/check/type_expressions.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

using syntax::LoopMode;

constexpr uint64_t most_copies = 65'536;

void check_body(Context& context, NodeId node, StmtList& statements) {
    check_statements(context, context.tree.get<syntax::Block>(node).statements, statements);
}

// Checks the body of a `#loop` once for each turn.
class Unroller {
public:
    Unroller(Context& context, NodeId body, Offset at)
        : context_(context), body_(body), at_(at), inside_(context.function->loop, &state_) {
        context.function->has_unchecked_code = true;
    }

    // `bind` declares the turn's constants.
    void add_copy(FunctionRef<void()> bind) {
        if (++context_.function->unrolled_copies > most_copies)
            context_.fail(at_, ErrorCode::limit_exceeded,
                          "the '#loop's of this function make more than {} copies of their bodies",
                          most_copies);
        const ScopedValue scope(context_.scope, context_.make_scope(ScopeKind::block));
        bind();
        StmtList statements;
        check_body(context_, body_, statements);
        copies_.add(context_.make<Block>(at_, statements.first(), at_));
        context_.function->is_reachable |= std::exchange(state_.is_continued, false);
    }

    Stmt* finish() {
        context_.function->is_reachable |= state_.is_left;
        return context_.make<UnrolledLoop>(at_, copies_.first());
    }

private:
    Context& context_;
    NodeId body_;
    Offset at_;
    LoopState state_;
    ScopedValue<LoopState*> inside_;
    StmtList copies_;
};

Constant* next_counter(Context& context, const syntax::Assignment& step, Constant* counter) {
    Operand value = check_operand(context, step.value);
    if (step.is_compound) {
        value.expr = apply_binary(context, step.op, {counter, step.offset}, value, step.offset);
        if (value.type()->is(TypeKind::integer)) value.expr = cast(context, value, counter->type);
    }
    return require_constant(context, value, counter->type, "the step of a '#loop'");
}

Stmt* unroll_counting_loop(Context& context, const syntax::Loop& node) {
    const syntax::Tree& tree = context.tree;
    const auto* declaration = tree.get_if<syntax::Declaration>(node.declaration);
    const auto* step = tree.get_if<syntax::Assignment>(node.step);
    const auto* stepped = step ? tree.get_if<syntax::Identifier>(step->target) : nullptr;
    if (!declaration || declaration->names.size != 1 || declaration->values.size != 1 ||
        !node.condition || !stepped || stepped->name != tree[declaration->names][0].name) {
        context.fail(node.offset, ErrorCode::not_constant,
                     "'#loop' needs a counter, a condition and a step that assigns the counter, or "
                     "the form 'x in ...'");
    }
    const Type* type = declaration->type ? check_type(context, declaration->type) : nullptr;
    Constant* counter =
        check_constant(context, tree[declaration->values][0], type, "the start of a '#loop'");
    Unroller unroller(context, node.body, node.offset);
    while (true) {
        const ScopedValue scope(context.scope, context.make_scope(ScopeKind::block));
        declare_constant(context, tree[declaration->names][0], *counter);
        if (!check_constant_condition(context, node.condition, "a '#loop'"))
            return unroller.finish();
        unroller.add_copy([] {});
        counter = next_counter(context, *step, counter);
    }
}

Stmt* unroll_loop_in(Context& context, const syntax::LoopIn& node) {
    StmtList unused;
    const std::optional<Countable> source = check_countable(context, node.source, unused);
    const Constant* count = source && source->is_constant ? as_number(source->count) : nullptr;
    if (!count || node.by_pointer)
        context.fail(context.offset_of(node.source), ErrorCode::not_constant,
                     "'#loop' runs by value over a range, an array or an enum that is known at "
                     "compile time");
    Unroller unroller(context, node.body, node.offset);
    for (int64_t turn = 0; turn < static_cast<int64_t>(count->bits()); ++turn) {
        unroller.add_copy([&] {
            Constant* index = integer_constant(context, context.types.s64, turn);
            Constant* element = element_at(context, *source, source->origin, index)->as<Constant>();
            if (!element) {
                context.fail(node.offset, ErrorCode::not_constant,
                             "element {} is not known at compile time; those of a dynamic array or "
                             "a string never are",
                             turn);
            }
            declare_constant(context, node.element, *element);
            if (node.index.name) declare_constant(context, node.index, *index);
        });
    }
    return unroller.finish();
}

LoopState& enclosing_loop(const Context& context, Offset at, std::string_view jump) {
    if (!context.function->loop)
        context.fail(at, ErrorCode::bad_parallel_body,
                     "'{}' cannot leave a body that runs by itself", jump);
    return *context.function->loop;
}

}  // namespace

Stmt* build_loop(Context& context, Expr* condition, Stmt* step, Offset at,
                 FunctionRef<void(StmtList&)> add_body) {
    FunctionState& function = *context.function;
    const Constant* fixed = condition ? as_number(condition) : nullptr;
    const bool is_endless = !condition || (fixed && fixed->bits() != 0);
    const bool was_reachable = function.is_reachable;
    const uint32_t suspensions_before = suspensions_so_far(function);
    LoopState state;
    StmtList body;
    {
        const ScopedValue inside(function.loop, &state);
        function.is_reachable &= is_endless || !fixed;
        add_body(body);
    }
    function.is_reachable = state.is_left || (was_reachable && !is_endless);
    const uint32_t suspensions = suspensions_so_far(function) - suspensions_before;
    return context.make<Loop>(at, is_endless ? nullptr : condition, step,
                              context.make<Block>(at, body.first(), at), suspensions_before + 1,
                              suspensions);
}

// The variables of the header share a scope with the body.
Stmt* check_loop(Context& context, const syntax::Loop& node) {
    if (node.mode == LoopMode::expanded) return unroll_counting_loop(context, node);
    const ScopedValue scope(context.scope, context.make_scope(ScopeKind::block));
    StmtList statements;
    if (node.declaration) check_header_declaration(context, node.declaration, statements);
    const bool was_in_header = std::exchange(context.function->in_loop_header, true);
    Expr* condition = node.condition ? check_full_condition(context, node.condition) : nullptr;
    Stmt* step = node.step ? context.make<Evaluate>(context.offset_of(node.step),
                                                    check_action(context, node.step))
                           : nullptr;
    context.function->in_loop_header = was_in_header;
    statements.add(build_loop(context, condition, step, node.offset,
                              [&](StmtList& body) { check_body(context, node.body, body); }));
    return context.make<Block>(node.offset, statements.first(),
                               context.tree.get<syntax::Block>(node.body).end_offset);
}

void check_turn(Context& context, const syntax::LoopIn& node, Expr* element, Expr* index,
                StmtList& statements) {
    const ScopedValue scope(context.scope, context.make_scope(ScopeKind::block));
    if (node.by_pointer) {
        if (!element->is_place)
            context.fail(node.element.offset, ErrorCode::no_address,
                         "only elements that are stored, in a variable or behind a slice, can be "
                         "visited by pointer");
        declare_immutable(context, node.element, make_address(context, element), statements);
    } else if (element->is_place && lifetime_of(context, element->type) == Lifetime::unique) {
        // What cannot be copied is borrowed.
        Local* view = keep_value(context, statements, element, node.offset)->as<Local>();
        view->is_mutable = false;
        view->is_borrowed = true;
        declare_variable(context, node.element, view);
    } else {
        declare_immutable(context, node.element, take(context, {element, node.element.offset}),
                          statements);
    }
    if (node.index.name) declare_immutable(context, node.index, index, statements);
    check_body(context, node.body, statements);
}

Stmt* check_loop_in(Context& context, const syntax::LoopIn& node) {
    if (node.mode == LoopMode::expanded) return unroll_loop_in(context, node);
    if (node.mode == LoopMode::parallel) return check_parallel_loop(context, node);
    return iterate(context, node.source, node.offset,
                   [&](StmtList& body, Expr* element, Expr* index) {
                       check_turn(context, node, element, index, body);
                   });
}

Stmt* check_break(const Context& context, Offset at) {
    LoopState& loop = enclosing_loop(context, at, "break");
    if (loop.is_parallel)
        context.fail(at, ErrorCode::bad_parallel_body,
                     "the turns of a '#parallel loop' run in no order, so 'break' cannot end it");
    loop.is_left |= std::exchange(context.function->is_reachable, false);
    return context.make<Stmt>(StmtKind::break_, at);
}

Stmt* check_continue(const Context& context, Offset at) {
    enclosing_loop(context, at, "continue").is_continued |=
        std::exchange(context.function->is_reachable, false);
    return context.make<Stmt>(StmtKind::continue_, at);
}

}  // namespace bc::frontend
