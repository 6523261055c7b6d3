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
#include "frontend/check/names.h"
#include "frontend/check/overloaded_operators.h"
#include "frontend/check/signatures.h"
#include "frontend/check/virtuals.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

bool lacks_result(const syntax::Tree& tree, const syntax::Function& node) {
    return node.is_short && !tree.get<syntax::FunctionType>(node.signature).result;
}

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
    if (is_virtual(function)) check_virtual_declaration(context, function);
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

Function* declare_function(Context& context, const syntax::Function& node, Name name,
                           Extent extent) {
    Function* function =
        make_function(context, name ? context.text_of(name) : "anonymous", node.offset);
    function->declared_name = name;
    function->syntax = &node;
    const auto& signature = context.tree.get<syntax::FunctionType>(node.signature);
    check_signature_form(context, signature);
    if (signature.is_generic) {
        function->parameters = check_generic_parameters(context, signature);
    } else {
        resolve_signature(context, *function, extent);
    }
    return function;
}

void admit_literal(Context& context, Function& function) {
    check_role(context, function);
    if (!function.is_generic() && !context.unit.is_library && function.meets_constraint)
        context.worker.findings.functions.push_back(&function);
}

// One that a group has as a literal takes the group's name, for debuggers and messages.
Function* check_group_member(Context& context, NodeId node, Name name) {
    const Offset at = context.offset_of(node);
    if (const auto* literal = context.tree.get_if<syntax::Function>(node);
        literal && !literal->is_closure) {
        Function* function = declare_function(context, *literal, name, Extent::outline);
        if (!function->is_outline) admit_literal(context, *function);
        return function;
    }
    const auto* identifier = context.tree.get_if<syntax::Identifier>(node);
    Decl* decl = identifier ? find_name(context, identifier->name, at) : nullptr;
    const Expr* member = decl ? use_candidate(context, *decl, at) : check_value(context, node).expr;
    Function* function = as_function(member);
    if (!function)
        context.fail(at, ErrorCode::not_a_function, "a group holds only functions, not {}",
                     member->type);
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

bool infers_result(const Function& function) {
    return lacks_result(*function.scope->unit->tree, *function.syntax);
}

bool infers_result(const Decl& decl) {
    const syntax::Tree& tree = *decl.scope->unit->tree;
    const auto* node = tree.get_if<syntax::Function>(only_value(tree, *decl.syntax));
    return node && !node->is_closure && lacks_result(tree, *node);
}

Expr* use_candidate(const Context& context, Decl& decl, Offset at) {
    const bool is_open = decl.state == DeclState::waiting || decl.state == DeclState::resolving;
    if (!is_open || decl.kind != DeclKind::global || !infers_result(decl))
        return use_declaration(context, decl, at);
    Context home = context.elsewhere(*decl.scope);
    const auto& node = home.tree.get<syntax::Function>(only_value(home.tree, *decl.syntax));
    const InProgress progress(context, {&node, decl.name, decl.location()});
    Function* outline = declare_function(home, node, decl.name, Extent::outline);
    outline->outline_of = &decl;
    return function_constant(context, *outline);
}

Function& in_full(const Context& context, Function& candidate, Offset at) {
    if (!candidate.is_outline) return candidate;
    if (candidate.outline_of)
        return *as_function(use_declaration(context, *candidate.outline_of, at));
    // It is a literal in a group.
    if (candidate.state == Function::State::failed) context.stop();
    if (candidate.state == Function::State::declaring)
        context.fail(at, ErrorCode::unknown_name,
                     "the result of '{}' depends on itself; write its type before '=>'",
                     candidate.name);
    Context home = context.elsewhere(*candidate.scope);
    resolve_signature(home, candidate, Extent::full);
    admit_literal(home, candidate);
    return candidate;
}

bool is_under_way(const Function& candidate) {
    return candidate.outline_of && candidate.outline_of->state == DeclState::resolving;
}

void resolve_signature(Context& context, Function& function, Extent extent) {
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
    if (extent == Extent::full && infers_result(function))
        result = check_short_body(context, function);
    function.is_outline = extent == Extent::outline && infers_result(function);
    check_result(context, function, result);
    function.type =
        make_function_type(context, parameters, result, function.has(Attribute::c_variadic));
    function.state = function.body.root ? Function::State::checked : Function::State::unchecked;
    set_linkage(context, function);
}

Expr* check_function_literal(Context& context, const syntax::Function& node, Name name) {
    if (node.is_closure) return check_closure(context, node);
    Function* function = declare_function(context, node, name, Extent::full);
    admit_literal(context, *function);
    return function_constant(context, *function);
}

Expr* check_group(Context& context, const syntax::Group& node, Decl* decl) {
    const std::span<Function*> members = context.worker.arena.array<Function*>(node.members.size);
    for (size_t index = 0; index < members.size(); ++index) {
        const NodeId member = context.tree[node.members][index];
        members[index] = check_group_member(context, member, decl ? decl->name : Name());
        for (const Function* earlier : members.first(index)) {
            if (!have_same_parameters(*earlier, *members[index])) continue;
            context.fail({ErrorCode::ambiguous,
                          context.locate(context.offset_of(member)),
                          "two members of this group take the same parameters",
                          {{earlier->location, "This is the other."}}});
        }
    }
    const Group* group = context.make<Group>(members);
    // The bodies that give the outlines their results may call the group.
    if (decl && decl->kind == DeclKind::global && decl->syntax->names.size == 1) {
        decl->value = meta_constant(context, make_group_type(context, {}), group);
        decl->state = DeclState::resolved;
    }
    std::vector<const Type*> types;
    for (Function*& function : members) {
        if (!is_under_way(*function)) function = &in_full(context, *function, node.offset);
        if (!function->is_generic() && !function->is_outline) types.push_back(function->type);
    }
    return meta_constant(context, make_group_type(context, types), group);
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
    for (Function* member : group.members) {
        if (!type || member->is_generic() || !member->meets_constraint) continue;
        Function* function = &in_full(context, *member, at);
        if (!same(function->type, type)) continue;
        return convert(
            context,
            {address_of_function(context, {function_constant(context, *function), at}), at},
            wanted);
    }
    context.fail(at, ErrorCode::type_mismatch, "no member of this group can be a {}", wanted);
}

}  // namespace bc::frontend
