#include "frontend/check/generators.h"

#include <array>

#include "frontend/check/bodies.h"
#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/compounds.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/functions.h"
#include "frontend/check/iteration.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/names.h"
#include "frontend/check/records.h"
#include "frontend/check/signatures.h"
#include "frontend/check/type_expressions.h"

namespace bc::frontend {
namespace {

// Of the library's `_GeneratorFrame`.
constexpr size_t abandoned_member = 2;

Stmt* make_end(const Context& context, Offset at) {
    return context.make<Return>(at, bool_constant(context, false));
}

// A generator that is destroyed early is resumed once more, to leave by the usual path.
Stmt* end_if_abandoned(const Context& context, Offset at) {
    Expr* frame = context.function->generator->frame;
    return context.make<If>(at, make_field(context, frame, frame->type->members[abandoned_member]),
                            make_end(context, at));
}

void add_yield(Context& context, StmtList& statements, Operand value,
               const FullExpressionScope& full) {
    GeneratorState& generator = *context.function->generator;
    Expr* owned = take(context, {convert(context, value, generator.element), value.at});
    // The value may be a view of a temporary, and the statement ends only once it is resumed.
    full.extend_to_block(statements, value.at);
    statements.add(context.make<Evaluate>(value.at, make_assign(context, generator.output, owned)));
    statements.add(context.make<Suspend>(value.at, ++generator.suspension_count));
    statements.add(end_if_abandoned(context, value.at));
}

void require_yield_possible(const Context& context, Offset at) {
    if (!context.function->generator)
        context.fail(at, ErrorCode::bad_parallel_body, "'yield' cannot leave a '#parallel' body");
    if (!context.function->can_suspend) {
        context.fail(at, ErrorCode::bad_yield,
                     "a generator cannot stop in the middle of an expression; give this 'catch' a "
                     "statement of its own");
    }
}

struct Resumer {
    Function* function;
    std::vector<Local*> arguments;  // The frame's copies of them.
    Layout frame;
    std::vector<Local*> owners = {};  // For each of the arguments, or null.
};

// A variadic list and an `Any` point at what the caller has made for the call, so that is copied
// too.
Local* make_owner(Context& context, const Type& argument, Offset at) {
    if (!argument.is(TypeKind::variadic) && !is_any(argument)) return nullptr;
    const Type* listed = is_any(argument) ? &argument : argument.element;
    require_copyable(context, listed, at);
    return make_local(context, as_type(call_library(context, "__OwnedList",
                                                    {type_constant(context, listed)}, at)));
}

Resumer check_resumer(const Context& context, const Function& written) {
    const syntax::Function& node = *written.syntax;
    const Offset at = node.offset;
    Context home = context.elsewhere(*written.scope);
    const Type* header = library_type(home, "_GeneratorFrame", at);
    const Type* element = as_type(use_declaration(
        home, *find_inner_declaration(*written.type->result, home.worker.names.intern("Element")),
        at));
    Resumer resumer = {make_function(home, written.name, at), {}, Layout()};
    resumer.function->outer = &written;
    const auto parameters = home.worker.arena.copy(std::array<Parameter, 2>{
        {{.type = home.types.pointer_to(header)}, {.type = home.types.address}}});
    resumer.function->type = make_function_type(home, parameters, home.types.boolean);

    BodyBuilder body(home, *resumer.function, home.types.boolean);
    GeneratorState generator = {element,
                                make_dereference(home, body.add_parameter(parameters[0].type))};
    generator.output =
        make_dereference(home, make_conversion(home, body.add_parameter(parameters[1].type),
                                               home.types.pointer_to(element)));
    body.state.generator = &generator;
    name_parameters(body.context, written, [&](const Type* type) {
        return resumer.arguments.emplace_back(make_local(body.context, type));
    });
    for (Local* argument : resumer.arguments) {
        argument->is_mutable = false;
        argument->is_kept_argument = true;
        Local* owner = resumer.owners.emplace_back(make_owner(body.context, *argument->type, at));
        if (owner) defer_destruction(body.context, body.statements, owner, at);
        defer_destruction(body.context, body.statements, argument, at);
    }
    body.statements.add(end_if_abandoned(body.context, at));
    if (node.is_short) home.fail(at, ErrorCode::bad_yield, "a generator has a block as its body");
    body.add_written_body(node);
    const Offset end = home.tree.get<syntax::Block>(node.body).end_offset;
    body.statements.add(make_end(home, end));

    resumer.function->body = body.finish(end);
    resumer.function->body.is_resumable = true;
    resumer.function->body.suspension_count = generator.suspension_count;
    resumer.function->state = Function::State::checked;
    resumer.frame.add(*header);
    for (Local* local : generator.locals) local->frame_offset = resumer.frame.add(*local->type);
    require_size_in_limit(home, 1, resumer.frame.size(), at);
    return resumer;
}

void copy_arguments(BodyBuilder& body, const Resumer& resumer, Expr* frame, Offset at) {
    Context& context = body.context;
    const auto store = [&](const Local& local, Expr* value) {
        Expr* place = make_field(context, frame, local.frame_offset, local.type);
        body.statements.add(
            context.make<Evaluate>(at, make_assign(context, place, take(context, {value, at}))));
        return place;
    };
    for (size_t index = 0; index < body.parameters.size(); ++index) {
        Expr* value = body.parameters[index];
        if (const Local* owner = resumer.owners[index]) {
            const bool is_list = value->type->is_list();
            Expr* given = is_list ? slice_of(context, value)
                                  : make_pair(context, context.types.slice_of(value->type),
                                              integer_constant(context, context.types.s64, 1),
                                              make_address(context, value));
            Expr* kept = store(*owner, call_library(context, "__copy_list", {given}, at));
            value = is_list ? make_field(context, kept, 0, value->type)
                            : make_dereference(context,
                                               make_field(context, kept, list_pointer_offset,
                                                          context.types.pointer_to(value->type)));
        }
        store(*resumer.arguments[index], value);
    }
}

}  // namespace

const Type* generator_type(Context& context, const Type* element, Offset at) {
    require_storable(context, element, at, "what a generator yields");
    return as_type(call_library(context, "Generator", {type_constant(context, element)}, at));
}

Body check_generator(const Context& context, Function& function) {
    const Offset at = function.location.offset;
    const Resumer resumer = check_resumer(context, function);
    BodyBuilder body(context, function, function.type->result);
    Context& inside = body.context;
    for (const Parameter& parameter : function.parameters)
        body.add_parameter(parameter.type)->name = parameter.name;
    const auto size = [&](uint64_t bytes) {
        return integer_constant(inside, inside.types.usize, bytes);
    };
    Expr* code = make_address(inside, function_constant(inside, *resumer.function));
    Expr* frame = keep_value(
        inside, body.statements,
        call_library(inside, "__make_generator_frame",
                     {size(resumer.frame.size()), size(resumer.frame.alignment()), code}, at),
        at);
    copy_arguments(body, resumer, make_dereference(inside, frame), at);
    body.statements.add(inside.make<Return>(
        at, make_aggregate(inside, function.type->result, std::array{Part{0, frame}})));
    return body.finish(at);
}

Stmt* check_yield(Context& context, const syntax::Yield& node) {
    require_yield_possible(context, node.offset);
    if (node.is_delegated) {
        return iterate(context, node.value, node.offset, [&](StmtList& body, Expr* element, Expr*) {
            add_yield(context, body, {element, node.offset}, FullExpressionScope(context));
        });
    }
    const FullExpressionScope full(context);
    StmtList statements;
    add_yield(context, statements, check_operand(context, node.value), full);
    return context.make<Block>(node.offset, statements.first(), node.offset);
}

Stmt* check_generator_return(Context& context, const syntax::Return& node) {
    const Type* element = context.function->generator->element;
    if (node.values.size > 1 && node.values.size != element->members.size())
        context.fail(node.offset, ErrorCode::bad_compound,
                     "the generator yields {}, but here are {} values", element, node.values.size);
    StmtList statements;
    if (!node.values.empty()) {
        require_yield_possible(context, node.offset);
        const FullExpressionScope full(context);
        Operand value =
            node.values.size == 1
                ? check_operand(context, context.tree[node.values][0])
                : Operand{build_compound(context, syntax::Compound{node.offset, {}, node.values},
                                         element),
                          node.offset};
        // The generator ends with this value, so a variable that cannot be copied is given away.
        if (const auto* local = value.expr->as<Local>();
            local && !local->is_borrowed && lifetime_of(context, local->type) == Lifetime::unique)
            value.expr = call_library(context, "__move_value", {make_address(context, value.expr)},
                                      value.at);
        add_yield(context, statements, value, full);
    }
    statements.add(make_end(context, node.offset));
    return context.make<Block>(node.offset, statements.first(), node.offset);
}

}  // namespace bc::frontend
