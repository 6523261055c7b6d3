#include "frontend/check/captures.h"

#include <array>

#include "frontend/check/bodies.h"
#include "frontend/check/borrows.h"
#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/functions.h"
#include "frontend/check/generics.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/locals.h"
#include "frontend/check/names.h"
#include "frontend/check/signatures.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

uint64_t add_member(Environment& environment, Expr* value) {
    const uint64_t offset = environment.layout.add(*value->type);
    environment.members.push_back({.name = blank_name, .type = value->type, .offset = offset});
    environment.parts.push_back({offset, value});
    return offset;
}

void capture_listed(BodyBuilder& body, Environment& environment, const syntax::Capture& entry) {
    const auto [name, at] = entry.binding;
    Expr* variable = use_name(environment.outer, name, at);
    if (!variable->is_place)
        environment.outer.fail(
            at, ErrorCode::type_mismatch,
            "{} is no variable, and is visible in the closure without being captured", name);
    Expr* inside = capture(body.context, environment, variable,
                           entry.is_reference ? CaptureMode::reference : CaptureMode::copy, at);
    declare_variable(body.context, entry.binding, inside);
    body.state.captured.push_back({name, inside});
}

// They live to the end of the block that makes the closure, not just of the statement.
Expr* store_captures(Context& context, Environment& environment, Offset at) {
    if (!context.function)
        context.fail(at, ErrorCode::not_constant,
                     "a closure with captures can only be made in a function");
    const Type* type = build_captures(environment)->type;
    // The first word is the library's function that clones and frees this very struct.
    const Argument sample = {{zero_constant(context, context.types.pointer_to(type)), at}};
    const std::array<Argument, 2> arguments = {sample, {{bool_constant(context, false), at}}};
    Function& manager = specialize(
        context, *as_function(library_value(context, "__manage_captures", at)), arguments, at);
    environment.parts[0].value = context.make<Constant>(context.types.address, Address{&manager});

    Local* storage = make_local(context, type);
    StmtList statements;
    if (is_managed(context, type)) {
        context.function->prelude->add(
            context.make<Declare>(at, storage, zero_constant(context, type)));
        defer_destruction(context, *context.function->prelude, storage, at);
        // In the header of a loop it may be made many times.
        if (context.function->in_loop_header)
            statements.add(context.make<Evaluate>(at, destruction_of(context, storage, at)));
    }
    statements.add(
        context.make<Declare>(at, storage, make_aggregate(context, type, environment.parts)));
    return make_sequence(context, statements.first(),
                         make_address(context, storage, context.types.address));
}

}  // namespace

Expr* capture(const Context& inner, Environment& environment, Expr* variable, CaptureMode mode,
              Offset at) {
    Context& outer = environment.outer;
    Expr* stored = mode == CaptureMode::reference ? make_address(outer, variable)
                                                  : take(outer, {variable, at});
    Expr* field = make_field(inner, make_dereference(inner, environment.pointer),
                             add_member(environment, stored), stored->type);
    if (mode == CaptureMode::copy) return field;
    Expr* place = make_dereference(inner, field);
    place->is_mutable = variable->is_mutable;
    place->as<Dereference>()->is_borrowed = is_borrowed(*variable);
    return place;
}

Expr* capture_variable(const Context& context, Expr* variable, const Function* owner, Offset at) {
    if (&context.function->function == owner) return variable;
    Environment* environment = context.function->environment;
    if (!environment) return nullptr;
    if (const auto known = environment->seen_as.find(variable); known != environment->seen_as.end())
        return known->second;
    Expr* outside = capture_variable(environment->outer, variable, owner, at);
    if (!outside) return nullptr;
    Expr* inside = capture(context, *environment, outside, environment->implicit_mode, at);
    inside->is_mutable = outside->is_mutable;
    if (const auto* local = variable->as<Local>())
        context.function->captured.push_back({local->name, inside});
    return environment->seen_as[variable] = inside;
}

Expr* build_captures(const Environment& environment) {
    const Context& outer = environment.outer;
    RecordType* type = outer.make<RecordType>();
    type->kind = TypeKind::record;
    type->name = "captures";
    type->members = outer.worker.arena.copy(environment.members);
    type->size = std::max<uint64_t>(environment.layout.size(), 1);
    type->alignment = environment.layout.alignment();
    return make_aggregate(outer, type, environment.parts);
}

const FunctionType* with_captures_parameter(const Context& context, const FunctionType& declared) {
    std::vector<Parameter> parameters(declared.parameters.begin(), declared.parameters.end());
    parameters.push_back({.type = context.types.address});
    return make_function_type(context, context.worker.arena.copy(parameters), declared.result);
}

Expr* check_closure(Context& context, const syntax::Function& node) {
    const auto& signature = context.tree.get<syntax::FunctionType>(node.signature);
    if (signature.is_generic || !node.body ||
        node.attributes.has_any({Attribute::comptime, Attribute::generator, Attribute::export_,
                                 Attribute::test, Attribute::where, Attribute::enable_if})) {
        context.fail(node.offset, ErrorCode::type_mismatch,
                     "a closure is a plain function with a body: it cannot be generic, a generator "
                     "or run at compile time");
    }
    check_signature_form(context, signature);
    const auto [parameters, result] = check_signature(context, signature);
    Function* function = make_function(context, "closure", node.offset);
    function->syntax = &node;
    function->parameters = parameters;

    BodyBuilder body(context, *function, node.is_short && !signature.result ? nullptr : result);
    body.add_named_parameters(*function);
    Environment environment = {context, body.add_parameter(context.types.address)};
    add_member(environment, zero_constant(context, context.types.address));
    for (const syntax::Capture& entry : context.tree[node.captures])
        capture_listed(body, environment, entry);
    body.add_written_body(node);
    function->body = body.finish(node.offset);
    function->state = Function::State::checked;
    const FunctionType* declared = make_function_type(context, parameters, body.state.result);
    function->type = with_captures_parameter(context, *declared);

    Expr* code = context.make<Constant>(context.types.address, Address{function});
    const Type* type = context.types.derived(TypeKind::closure, declared);
    if (!context.unit.is_library) context.worker.findings.functions.push_back(function);
    if (node.captures.empty()) return make_aggregate(context, type, std::array{Part{0, code}});
    return make_pair(context, type, code, store_captures(context, environment, node.offset));
}

}  // namespace bc::frontend
