#include "frontend/check/call_expressions.h"

#include "frontend/check/access.h"
#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/names.h"
#include "frontend/check/outlines.h"
#include "frontend/check/overloads.h"
#include "frontend/check/records.h"
#include "frontend/check/test_cases.h"
#include "frontend/check/virtuals.h"

namespace bc::frontend {
namespace {

// A struct that is passed as a type is completed only where the callee needs its layout. So it can
// have a member of a type that merely points at it, such as `Ref(Node)`.
Operand check_argument(Context& context, NodeId node) {
    const bool is_path = context.tree.is(node, syntax::Kind::identifier) ||
                         context.tree.is(node, syntax::Kind::member);
    return is_path ? Operand{check_path(context, node), context.offset_of(node)}
                   : check_operand(context, node);
}

// The first is left free, for a receiver.
std::span<Argument> check_arguments(Context& context, syntax::Nodes nodes) {
    const std::span<Argument> arguments = context.worker.scratch.array<Argument>(nodes.size + 1);
    Argument* next = &arguments[0];
    for (const NodeId node : context.tree[nodes]) {
        const auto* named = context.tree.get_if<syntax::NamedValue>(node);
        const auto* prefix = context.tree.get_if<syntax::Unary>(node);
        const bool is_spread = prefix && prefix->op == syntax::UnaryOp::spread;
        *++next = {check_argument(context, named       ? named->value
                                           : is_spread ? prefix->operand
                                                       : node),
                   named ? named->name : Name(), is_spread};
    }
    return arguments;
}

Expr* callable_value(const Context& context, Decl* decl, Offset at) {
    if (!decl || (decl->kind == DeclKind::local &&
                  (decl->state != DeclState::resolved || !decl->value->as<Constant>())))
        return nullptr;
    Expr* value = use_candidate(context, *decl, at);
    return as_function(value) || as_group(value) ? value : nullptr;
}

// A variable does not hide a function here, or a local called `next` would stop every loop.
Expr* find_at_call(const Context& context, Name name, Offset at) {
    Context outer = context;
    while (Decl* decl = find_name(outer, name, at)) {
        if (Expr* value = callable_value(context, decl, at)) return value;
        if (decl->kind != DeclKind::local) break;
        outer.scope = decl->scope->parent;
    }
    return nullptr;
}

Expr* find_method(const Context& context, const Type& type, Name name, Offset at) {
    if (Expr* inner = callable_value(context, find_inner_declaration(type, name), at)) return inner;
    if (Expr* visible = find_at_call(context, name, at)) return visible;
    const Scope* home = type.is(TypeKind::record)        ? type.as<RecordType>()->scope
                        : type.is(TypeKind::enumeration) ? type.as<EnumType>()->scope
                                                         : nullptr;
    return home && home->unit
               ? callable_value(context, home->unit->module->public_scope.names.find(name), at)
               : nullptr;
}

Expr* find_callable_variable(const Context& context, Name name, Offset at) {
    Decl* decl = find_name(context, name, at);
    if (!decl || (decl->kind == DeclKind::local && decl->state != DeclState::resolved))
        return nullptr;
    Expr* value = use_declaration(context, *decl, at);
    return called_type(value->type) ? value : nullptr;
}

Expr* check_member_call(Context& context, const syntax::Call& node, const syntax::Member& member) {
    Operand base = check_value(context, member.base);
    const bool has_namespace = base.type()->is(TypeKind::module) || base.type()->is(TypeKind::type);
    Expr* callee = has_namespace ? member_of(context, base, member.name, member.offset)
                                 : find_field(context, base, member.name);
    const std::span<Argument> arguments = check_arguments(context, node.arguments);
    for (Indirection indirection; !callee;) {
        arguments[0] = {base};
        if (Expr* result = call_method(context, member.name, arguments, node.offset)) return result;
        if (const Operand value = as_base_value(context, base); value.expr != base.expr) {
            base = value;
            callee = find_field(context, base, member.name);
        } else if (Expr* target = indirection.follow(context, base)) {
            base.expr = target;
            callee = find_field(context, base, member.name);
        } else if (find_method(context, *object_type(context, base), member.name, member.offset)) {
            context.fail(member.offset, ErrorCode::type_mismatch,
                         "{} does not take a {} as its first argument", member.name, base.type());
        } else if (Expr* variable = find_callable_variable(context, member.name, member.offset)) {
            return call(context, {variable, member.offset}, arguments, node.offset);
        } else {
            callee = member_of(context, base, member.name, member.offset);
        }
    }
    return call(context, {callee, member.offset}, arguments.subspan(1), node.offset);
}

}  // namespace

Expr* call_method(Context& context, Name name, std::span<Argument> arguments, Offset at) {
    const Expr* method = find_method(context, *object_type(context, arguments[0].value), name, at);
    if (!method) return nullptr;
    Function* single = as_function(method);
    Function* chosen = choose_method(
        context, single ? std::span<Function* const>(&single, 1) : as_group(method)->members,
        arguments, at);
    if (!chosen) return nullptr;
    return call_function(context, *chosen, arguments, at,
                         is_virtual(*chosen) ? Dispatch::through_table : Dispatch::direct);
}

Expr* check_call(Context& context, const syntax::Call& node) {
    if (const auto* member = context.tree.get_if<syntax::Member>(node.callee))
        return check_member_call(context, node, *member);
    if (const auto* identifier = context.tree.get_if<syntax::Identifier>(node.callee)) {
        if (identifier->name == known("assert") && !context.program.options.keeps_assertions) {
            if (context.function) context.function->has_unchecked_code = true;
            return make_nothing(context);
        }
        const bool is_older_form = identifier->name == known("testcases") && node.arguments.empty();
        if (is_older_form && !look_up(*context.scope, identifier->name, node.offset).decl)
            return test_cases(context, node.offset);
    }
    const Operand callee = check_value(context, node.callee);
    return call(context, callee, check_arguments(context, node.arguments).subspan(1), node.offset);
}

}  // namespace bc::frontend
