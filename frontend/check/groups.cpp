#include "frontend/check/groups.h"

#include <algorithm>

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/functions.h"
#include "frontend/check/names.h"
#include "frontend/check/outlines.h"
#include "frontend/check/signatures.h"

namespace bc::frontend {
namespace {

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
