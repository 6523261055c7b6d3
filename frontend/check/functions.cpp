#include "frontend/check/functions.h"

#include <algorithm>

#include "frontend/check/bodies.h"
#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/captures.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/generators.h"
#include "frontend/check/intrinsics.h"
#include "frontend/check/overloaded_operators.h"
#include "frontend/check/signatures.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

void check_role(const Context& context, const Function& function) {
    const Offset at = function.location.offset;
    const bool has_result =
        function.is_generic()
            ? bool(context.tree.get<syntax::FunctionType>(function.syntax->signature).result)
            : !function.type->result->is(TypeKind::none);
    if (function.has(Attribute::build_entry) &&
        context.program.options.entry_point != EntryPoint::build) {
        context.fail(at, ErrorCode::stray_build_entry,
                     "'#build_entry' is only for the script that 'bc build' runs");
    }
    if (function.has(Attribute::test) || function.has(Attribute::build_entry)) {
        const bool is_test = function.has(Attribute::test);
        const char* role = is_test ? "a '#test'" : "a '#build_entry'";
        if (!function.parameters.empty())
            context.fail(at, ErrorCode::argument_count, "{} function takes no parameters", role);
        if (has_result)
            context.fail(at, is_test ? ErrorCode::test_with_result : ErrorCode::type_mismatch,
                         "{} function has no result", role);
    }
    const bool in_record = context.scope->kind == ScopeKind::member;
    if ((function.has(Attribute::virtual_) || function.has(Attribute::override)) &&
        (!in_record || function.is_generic())) {
        context.fail(at, ErrorCode::bad_override,
                     "a virtual function is declared inside a struct, and is not generic");
    }
    if (function.has(Attribute::implicit) && function.declared_name != known("operator cast"))
        context.fail(at, ErrorCode::bad_directive, "only an 'operator cast' can be '#implicit'");
    if (is_operator_name(function.declared_name)) check_operator_declaration(context, function);
}

void check_result(const Context& context, const Function& function, const Type* result) {
    const Offset at = function.location.offset;
    if (result->is(TypeKind::type) && !function.has(Attribute::comptime))
        context.fail(at, ErrorCode::type_mismatch, "only a '#comptime' function can return a type");
    if (result->is(TypeKind::pointer) && function.has(Attribute::comptime)) {
        context.warn(at,
                     "an address means nothing once compilation has ended, so this function's "
                     "result will be null");
    }
}

void set_linkage(Context& context, Function& function) {
    const std::string_view link_name = context.tree.text(function.syntax->link_name);
    if (function.has(Attribute::intrinsic))
        return bind_intrinsic(context, function, link_name.empty() ? function.name : link_name);
    if (!link_name.empty()) function.name = link_name;
    if (function.has(Attribute::extern_)) function.linkage = ir::Linkage::imported;
    if (function.has(Attribute::export_)) function.linkage = ir::Linkage::exported;
}

bool check_enable_if(Context& context, NodeId node) {
    const Operand condition = check_value(context, node);
    if (!condition.type()->is(TypeKind::boolean))
        context.fail(condition.at, ErrorCode::type_mismatch, "'#enable_if' needs a 'bool', not {}",
                     condition.type());
    return require_constant(context, condition, nullptr, "the condition of '#enable_if'")->bits() !=
           0;
}

Function* declare_function(Context& context, const syntax::Function& node, Name name) {
    Function* function =
        make_function(context, name ? context.text_of(name) : "anonymous", node.offset);
    function->declared_name = name;
    function->syntax = &node;
    const auto& signature = context.tree.get<syntax::FunctionType>(node.signature);
    check_signature_form(context, signature);
    if (signature.is_generic) {
        function->parameters = check_generic_parameters(context, signature);
    } else {
        resolve_signature(context, *function);
    }
    return function;
}

// One that a group has as a literal takes the group's name, for debuggers and messages.
Function* check_group_member(Context& context, NodeId node, Name name) {
    const auto* literal = context.tree.get_if<syntax::Function>(node);
    const Operand member =
        literal ? Operand{check_function_literal(context, *literal, name), literal->offset}
                : check_value(context, node);
    Function* function = as_function(member.expr);
    if (!function)
        context.fail(member.at, ErrorCode::not_a_function, "a group holds only functions, not {}",
                     member.type());
    return function;
}

bool have_same_parameters(const Function& first, const Function& second) {
    if (&first == &second) return true;
    if (first.is_generic() || second.is_generic() || first.has(Attribute::where) ||
        second.has(Attribute::where))
        return false;
    return std::equal(first.parameters.begin(), first.parameters.end(), second.parameters.begin(),
                      second.parameters.end(),
                      [](const Parameter& a, const Parameter& b) { return same(a.type, b.type); });
}

}  // namespace

Function* make_function(const Context& context, std::string_view name, Offset at) {
    Function* function = context.make<Function>();
    function->is_function = true;
    function->name = name;
    function->location = context.locate(at);
    function->scope = context.scope;
    function->maker = context.worker.number;
    function->outer = context.scope->function;
    return function;
}

void resolve_signature(Context& context, Function& function) {
    const syntax::Function& node = *function.syntax;
    const Attempt attempt(function.state, Function::State::declaring);
    function.meets_constraint =
        !node.where || check_constant_condition(context, node.where, "'#where'");
    if (!function.meets_constraint && function.instantiation) {
        function.state = Function::State::unchecked;
        return;
    }
    const auto& signature = context.tree.get<syntax::FunctionType>(node.signature);
    auto [parameters, result] = check_signature(context, signature);
    function.parameters = parameters;
    function.is_enabled = !node.enable_if || check_enable_if(context, node.enable_if);
    if (function.has(Attribute::generator)) result = generator_type(context, result, node.offset);
    if (node.is_short && !signature.result) result = check_short_body(context, function);
    check_result(context, function, result);
    function.type =
        make_function_type(context, parameters, result, function.has(Attribute::c_variadic));
    function.state = function.body.root ? Function::State::checked : Function::State::unchecked;
    set_linkage(context, function);
}

Expr* check_function_literal(Context& context, const syntax::Function& node, Name name) {
    if (node.is_closure) return check_closure(context, node);
    Function* function = declare_function(context, node, name);
    check_role(context, *function);
    if (!function->is_generic() && !context.unit.is_library && function->meets_constraint)
        context.worker.findings.functions.push_back(function);
    return function_constant(context, *function);
}

Expr* check_group(Context& context, const syntax::Group& node, Name name) {
    std::vector<Function*> members;
    std::vector<const Type*> types;
    for (const NodeId member : context.tree[node.members]) {
        Function* function = check_group_member(context, member, name);
        for (const Function* earlier : members) {
            if (!have_same_parameters(*earlier, *function)) continue;
            context.fail({ErrorCode::ambiguous,
                          context.locate(context.offset_of(member)),
                          "two members of this group take the same parameters",
                          {{earlier->location, "This is the other."}}});
        }
        members.push_back(function);
        if (!function->is_generic()) types.push_back(function->type);
    }
    return meta_constant(context, make_group_type(context, types),
                         context.make<Group>(context.worker.arena.copy(members)));
}

Expr* address_of_function(const Context& context, Operand function) {
    Function* target = as_function(function.expr);
    if (!target) return make_address(context, function.expr);
    if (target->is_generic() || target->has(Attribute::comptime) ||
        (target->has(Attribute::virtual_) && !target->syntax->body)) {
        context.fail(function.at, ErrorCode::no_address,
                     "'{}' is {}, so there is no code to point at", target->name,
                     target->is_generic()               ? "generic"
                     : target->has(Attribute::comptime) ? "run at compile time"
                                                        : "abstract");
    }
    warn_if_obsolete(context, *target, function.at);
    return make_address(context, function_constant(context, *target));
}

Expr* pick_overload(Context& context, const Group& group, const Type* wanted, Offset at) {
    const FunctionType* type = wanted->is(TypeKind::function) ? nullptr : called_type(wanted);
    for (Function* function : group.members) {
        if (!type || function->is_generic() || !function->meets_constraint ||
            !same(function->type, type))
            continue;
        return convert(
            context,
            {address_of_function(context, {function_constant(context, *function), at}), at},
            wanted);
    }
    context.fail(at, ErrorCode::type_mismatch, "no member of this group can be a {}", wanted);
}

}  // namespace bc::frontend
