#include "frontend/check/declarations.h"

#include <algorithm>
#include <array>

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/enums.h"
#include "frontend/check/expressions.h"
#include "frontend/check/functions.h"
#include "frontend/check/groups.h"
#include "frontend/check/initial_values.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/outlines.h"
#include "frontend/check/records.h"
#include "frontend/check/type_expressions.h"
#include "frontend/modules/loader.h"
#include "support/reversed.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;
using syntax::Kind;

// The library's declarations that the compiler relies on.
bool is_compiler_name(std::string_view name) {
    constexpr auto names = std::to_array<std::string_view>(
        {"Any", "TypeKind", "TestCase", "CodeLocation", "_Error", "command_line_arguments"});
    return name.starts_with("TypeInfo") || name.starts_with("__") ||
           std::find(names.begin(), names.end(), name) != names.end();
}

// A function, a group or a type takes the name of the declaration that it is written in.
Operand check_named_value(Context& context, NodeId node, Decl& decl) {
    const Offset at = context.offset_of(node);
    switch (context.tree[node].kind) {
        case Kind::function:
            return {check_function_literal(context, context.tree.get<syntax::Function>(node),
                                           decl.name),
                    at};
        case Kind::group:
            return {check_group(context, context.tree.get<syntax::Group>(node), &decl), at};
        case Kind::record: {
            // Its members may point at it, so the name is known before they are.
            RecordType* record =
                declare_record(context, context.tree.get<syntax::Record>(node), decl.name);
            decl.value = type_constant(context, record);
            if (decl.kind != DeclKind::local) return {decl.value, at};
            decl.state = DeclState::resolved;
            complete(context, record, at);
            return {decl.value, at};
        }
        case Kind::derived_type:
        case Kind::enumeration:
            return {type_constant(context, check_named_type(context, node, decl.name)), at};
        default: return check_operand(context, node);
    }
}

void check_meta_binding(const Context& context, const Decl& decl, const Expr& value, NodeId node) {
    const syntax::Declaration& declaration = *decl.syntax;
    if (as_function(&value) && !context.tree.is(node, Kind::function)) {
        context.fail(context.offset_of(node), ErrorCode::type_mismatch,
                     "a function cannot be given a second name; take its address with '&'");
    }
    if (declaration.is_mutable)
        context.fail(decl.offset, ErrorCode::must_be_immutable,
                     "{} is known only at compile time, so declare it with '::'", decl.name);
    if (declaration.attributes.has(Attribute::thread_local_))
        context.fail(decl.offset, ErrorCode::type_mismatch,
                     "only a variable can be '#thread_local'");
}

Expr* check_initializer(Context& context, const Decl& decl, Operand operand, const Type* declared,
                        NodeId node) {
    if (operand.type()->is(TypeKind::none))
        context.fail(operand.at, ErrorCode::type_mismatch,
                     "this gives no value to initialize {} with", decl.name);
    if (!declared && operand.type()->is(TypeKind::null)) declared = context.types.address;
    Expr* value = declared ? convert(context, operand, declared) : settle(context, operand);
    if (is_meta_value(*value)) {
        check_meta_binding(context, decl, *value, node);
        return value;
    }
    if (!value->type->is(TypeKind::type) || decl.syntax->is_mutable)
        require_storable(context, value->type, operand.at, "a variable");
    return take(context, {value, operand.at});
}

bool unrolls(const Context& context, NodeId node, const Expr& value) {
    const auto* record = value.type->as<RecordType>();
    if (const auto* prefix = context.tree.get_if<syntax::Unary>(node);
        prefix && prefix->op == syntax::UnaryOp::run)
        node = prefix->operand;
    return record && record->form == syntax::RecordForm::results &&
           (context.tree.is(node, Kind::call) || context.tree.is(node, Kind::catch_));
}

// Each name takes one result. The rest are dropped.
void unroll(Context& context, std::span<Decl> decls, Operand call, NodeId node,
            Initializers& result) {
    const std::span<const Member> members = call.type()->members;
    if (decls.size() > members.size()) {
        context.fail(decls[members.size()].offset, ErrorCode::no_such_part,
                     "the call has only {} results", members.size());
    }
    StmtList setup;
    StmtList teardown;
    Expr* results = keep_value(context, setup, take(context, call), call.at);
    for (size_t index = 0; index < members.size(); ++index) {
        Expr* part = make_field(context, results, members[index]);
        if (index < decls.size()) {
            const Operand owned = {own_temporary(context, part, call.at), call.at};
            result.values[index] =
                check_initializer(context, decls[index], owned, result.declared_type, node);
        } else if (is_managed(context, part->type)) {
            teardown.add(context.make<Evaluate>(call.at, destruction_of(context, part, call.at)));
        }
    }
    result.setup = setup.first();
    result.teardown = teardown.first();
}

// One value for several names is computed once. The first name takes it, and is evaluated last.
void replicate(Context& context, Offset at, Initializers& result) {
    StmtList setup;
    Expr*& value = result.values[0];
    // Even a constant is one value, which the others copy.
    if (context.function && value->as<Constant>() && is_managed(context, value->type)) {
        value = start_variable(context, setup, value, at);
    } else {
        value = keep_value(context, setup, value, at);
    }
    for (Expr*& copy : result.values.subspan(1)) copy = take(context, {value, at});
    result.setup = setup.first();
}

void evaluate_before_storing(Context& context, Offset at, Initializers& result) {
    StmtList setup;
    Transit transit(context);
    for (Expr*& value : reversed(result.values)) value = transit.keep(setup, value, at);
    transit.arrive(setup);
    result.setup = setup.first();
}

ir::Storage storage_of(const syntax::Declaration& declaration) {
    if (declaration.attributes.has(Attribute::thread_local_))
        return ir::Storage::thread_local_variable;
    return declaration.is_mutable ? ir::Storage::variable : ir::Storage::constant;
}

Expr* define_global(Context& context, const Decl& decl, const Constant& value) {
    const syntax::Declaration& declaration = *decl.syntax;
    Data* data = make_data(context, value, storage_of(declaration));
    data->name = declaration.link_name.empty() ? context.text_of(decl.name)
                                               : context.tree.text(declaration.link_name);
    data->type = value.type;
    data->location = decl.location();
    if (declaration.attributes.has(Attribute::extern_)) data->linkage = ir::Linkage::imported;
    if (declaration.attributes.has(Attribute::export_)) data->linkage = ir::Linkage::exported;
    Expr* global = make_global(context, *data);
    if (declaration.is_mutable && is_managed(context, value.type))
        duplicate_held_memory(context, *data);
    if (declaration.is_mutable) return global;
    global->is_mutable = false;
    return name_constant(context, value, global);
}

void resolve(Context& context, std::span<Decl> decls) {
    if (decls[0].kind != DeclKind::nameless_variant) return define_globals(context, decls);
    define_nameless_variants(context, decls);
}

}  // namespace

Constant* name_constant(const Context& context, const Constant& value, Expr* home) {
    auto* named = context.make<Constant>(value.type, value.value);
    named->home = home;
    named->is_place = named->is_read_only = true;
    return named;
}

Initializers check_initializers(Context& context, std::span<Decl> decls) {
    const syntax::Declaration& declaration = *decls[0].syntax;
    const std::span<const NodeId> nodes = context.tree[declaration.values];
    const auto* record = context.tree.get_if<syntax::Record>(only_value(context.tree, declaration));
    if ((record ? record->attributes : declaration.attributes).has(Attribute::compiler) &&
        !is_compiler_name(context.text_of(decls[0].name))) {
        context.fail(decls[0].offset, ErrorCode::unknown_name,
                     "the compiler knows nothing called {}", decls[0].name);
    }
    Initializers result = {.values = context.worker.scratch.array<Expr*>(decls.size())};
    if (declaration.type)
        result.declared_type = check_named_type(context, declaration.type, decls[0].name);
    if (nodes.empty()) {
        if (result.declared_type->is(TypeKind::type))
            context.fail(decls[0].offset, ErrorCode::must_be_immutable,
                         "a type is known only at compile time, so give {} its value with '::'",
                         decls[0].name);
        require_storable(context, result.declared_type, context.offset_of(declaration.type),
                         "a variable");
        if (declaration.attributes.has(Attribute::noinit)) {
            // Virtual functions must be found even so, and `destroy` must meet no garbage.
            Constant* tables = cleared_value(context, result.declared_type, decls[0].offset);
            if ((tables->value.base || is_managed(context, result.declared_type)) &&
                !context.unit.is_library)
                std::ranges::fill(result.values, tables);
            return result;
        }
        Constant* initial =
            initial_value_of_variable(context, result.declared_type, decls[0].offset);
        for (Expr*& value : result.values) value = take_constant(context, initial, decls[0].offset);
        return result;
    }
    for (size_t index = 0; index < nodes.size(); ++index) {
        const Operand operand = check_named_value(context, nodes[index], decls[index]);
        if (nodes.size() == 1 && unrolls(context, nodes[0], *operand.expr)) {
            unroll(context, decls, operand, nodes[0], result);
            return result;
        }
        result.values[index] =
            check_initializer(context, decls[index], operand, result.declared_type, nodes[index]);
    }
    if (nodes.size() < decls.size()) replicate(context, declaration.offset, result);
    if (nodes.size() > 1 && context.function && context.function->may_leave)
        evaluate_before_storing(context, declaration.offset, result);
    return result;
}

void define_globals(Context& context, std::span<Decl> decls) {
    const Initializers initializers = check_initializers(context, decls);
    const std::span<const NodeId> nodes = context.tree[decls[0].syntax->values];
    for (Decl& decl : decls) {
        Expr* value = initializers.values[decl.position];
        if (!value || !value->as<Constant>()) {
            context.fail(
                nodes.empty()
                    ? decl.offset
                    : context.offset_of(nodes[std::min<size_t>(decl.position, nodes.size() - 1)]),
                ErrorCode::not_constant,
                "{} is a global, so its first value must be known at compile time{}", decl.name,
                value && value->has_effects ? "; '#run' before a call runs it then" : "");
        }
        decl.value =
            is_meta_value(*value) ? value : define_global(context, decl, *value->as<Constant>());
    }
    for (Decl& decl : decls) decl.state = DeclState::resolved;
}

void resolve_global(const Context& context, Decl& decl, Offset at) {
    context.require_exclusive();
    if (decl.kind == DeclKind::named_scope) {
        decl.value = meta_constant(context, context.types.module, decl.scope);
        decl.state = DeclState::resolved;
        return;
    }
    // The first name holds the state of them all until they are resolved.
    Decl& first = *(&decl - decl.position);
    if (first.state == DeclState::failed) context.stop();
    if (first.state == DeclState::resolving)
        fail_cycle(
            context, &first, context.locate(at),
            context.format("{} depends on itself{}", decl.name,
                           infers_result(decl) ? "; write its result's type before '=>'" : ""));
    const InProgress progress(context, {&first, decl.name, decl.location()});
    const Attempt attempt(first.state, DeclState::resolving);
    Context home = context.elsewhere(*decl.scope);
    const syntax::Declaration& declaration = *decl.syntax;
    const auto* nameless =
        declaration.names.empty()
            ? &home.tree.get<syntax::Enumeration>(home.tree[declaration.values][0])
            : nullptr;
    resolve(home, {&first, nameless ? nameless->variants.size : declaration.names.size});
}

Module& import_module(const Context& context, std::string_view path, Location directive) {
    context.require_exclusive();
    Module* module = context.program.loader.import(path, directive);
    if (!module) context.stop();
    // What waits while the user's own `#when`s are being settled must keep its turn.
    if (!context.program.is_settling_whens) resolve_pending_whens(context.program, context.worker);
    return *module;
}

syntax::Nodes choose_branch(Context& context, const syntax::When& when) {
    if (context.function) context.function->has_unchecked_code = true;
    return check_constant_condition(context, when.condition, "'#when'") ? when.if_true
                                                                        : when.if_false;
}

void resolve_pending_whens(Program& program, Worker& worker) {
    const ScopedValue settling(program.is_settling_whens, true);
    while (!program.loader.pending_whens.empty()) {
        const PendingWhen pending = program.loader.pending_whens.front();
        program.loader.pending_whens.pop_front();
        Context context(program, worker, pending.placement.unit->private_scope);
        program.loader.include(choose_branch(context, *pending.syntax), pending.placement);
        if (program.loader.has_failed()) context.stop();
    }
}

}  // namespace bc::frontend
