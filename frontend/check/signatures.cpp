#include "frontend/check/signatures.h"

#include "frontend/check/expressions.h"
#include "frontend/check/locals.h"
#include "frontend/check/names.h"
#include "frontend/check/type_expressions.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;
using syntax::Kind;

bool is_variadic(const syntax::Tree& tree, const syntax::Parameter& parameter) {
    const auto* derived = tree.get_if<syntax::DerivedType>(parameter.type);
    return derived && derived->derivation == syntax::Derivation::variadic;
}

Parameter outline(const syntax::Tree& tree, const syntax::Parameter& node) {
    const Default kind = !node.default_value                                ? Default::none
                         : tree.is(node.default_value, Kind::call_location) ? Default::call_location
                                                                            : Default::constant;
    return {node.binding.name, kind, is_variadic(tree, node)};
}

Parameter check_parameter(Context& context, const syntax::Parameter& node) {
    Parameter parameter = outline(context.tree, node);
    const Offset at = node.binding.offset;
    if (node.type) parameter.type = check_type(context, node.type);
    if (parameter.default_kind == Default::call_location) {
        const Type* location = context.types.pointer_to(library_type(context, "CodeLocation", at));
        if (parameter.type && !same(parameter.type, location))
            context.fail(at, ErrorCode::type_mismatch, "'#call_location' is a {}, not a {}",
                         location, parameter.type);
        parameter.type = location;
    } else if (node.default_value) {
        parameter.default_value =
            check_constant(context, node.default_value, parameter.type, "a default");
        if (!parameter.type) parameter.type = parameter.default_value->type;
    }
    if (node.attributes.has(Attribute::comptime)) return parameter;
    if (parameter.type->is(TypeKind::type))
        context.fail(at, ErrorCode::type_mismatch,
                     "a parameter that takes a type must be '#comptime'");
    require_storable(context, parameter.type, at, "a parameter");
    parameter.is_variadic = parameter.type->is(TypeKind::variadic);
    return parameter;
}

// So that a later type can be `typeof` it.
void make_nameable(Context& context, const syntax::Parameter& node, const Type* type) {
    if (!node.binding.name) return;
    Local* stand_in = context.make<Local>(type);
    stand_in->is_place = true;
    declare_variable(context, node.binding, stand_in);
}

bool names_polymorph(const syntax::Tree& tree, NodeId type) {
    if (const auto* derived = tree.get_if<syntax::DerivedType>(type))
        return names_polymorph(tree, derived->element);
    if (const auto* results = tree.get_if<syntax::Record>(type);
        results && results->form == syntax::RecordForm::results) {
        for (const NodeId field : tree[results->items]) {
            if (names_polymorph(tree, tree.get<syntax::Field>(field).type)) return true;
        }
    }
    return tree.is(type, Kind::polymorph);
}

}  // namespace

void check_signature_form(const Context& context, const syntax::FunctionType& node) {
    const std::span<const syntax::Parameter> parameters = context.tree[node.parameters];
    const syntax::Parameter* first_default = nullptr;
    for (const syntax::Parameter& parameter : parameters) {
        const Offset at = parameter.binding.offset;
        if (is_variadic(context.tree, parameter)) {
            if (&parameter != &parameters.back())
                context.fail(at, ErrorCode::type_mismatch, "a variadic parameter must be the last");
            if (parameter.attributes.has(Attribute::comptime))
                context.fail(at, ErrorCode::type_mismatch,
                             "a variadic parameter cannot be '#comptime'");
            if (first_default || parameter.default_value)
                context.fail(at, ErrorCode::type_mismatch,
                             "a function cannot have both defaults and a variadic parameter");
        }
        if (first_default && !parameter.default_value)
            context.fail(first_default->binding.offset, ErrorCode::type_mismatch,
                         "parameters with defaults must come last");
        if (parameter.default_value && !first_default) first_default = &parameter;
    }
    if (names_polymorph(context.tree, node.result)) {
        context.fail(context.offset_of(node.result), ErrorCode::type_mismatch,
                     "a result gives nothing to deduce '?' from; put it on a parameter");
    }
}

CheckedSignature check_signature(Context& context, const syntax::FunctionType& node) {
    const ScopedValue scope(context.scope, node.may_name_parameters
                                               ? context.make_scope(ScopeKind::block)
                                               : context.scope);
    const std::span<Parameter> parameters =
        context.worker.arena.array<Parameter>(node.parameters.size);
    size_t count = 0;
    for (const syntax::Parameter& parameter : context.tree[node.parameters]) {
        if (parameter.attributes.has(Attribute::comptime)) continue;
        parameters[count] = check_parameter(context, parameter);
        if (node.may_name_parameters) make_nameable(context, parameter, parameters[count].type);
        ++count;
    }
    const Type* result = node.result ? check_type(context, node.result) : context.types.none;
    if (!result->is(TypeKind::type) && !result->is(TypeKind::none))
        require_storable(context, result, context.offset_of(node.result), "a result");
    return {parameters.first(count), result};
}

std::span<const Parameter> check_generic_parameters(Context& context,
                                                    const syntax::FunctionType& node) {
    const std::span<Parameter> parameters =
        context.worker.arena.array<Parameter>(node.parameters.size);
    for (size_t index = 0; index < parameters.size(); ++index) {
        const syntax::Parameter& parameter = context.tree[node.parameters][index];
        parameters[index] = outline(context.tree, parameter);
        // A default may use the polymorphs, so unless it is a plain literal it waits for an
        // instance.
        const Kind default_kind =
            parameter.default_value ? context.tree[parameter.default_value].kind : Kind::null;
        const bool is_plain = default_kind == Kind::number || default_kind == Kind::string ||
                              default_kind == Kind::boolean || default_kind == Kind::call_location;
        if (parameter.type && !parameter.is_dependent) {
            parameters[index].type = check_type(context, parameter.type);
        } else if (!parameter.type && is_plain) {
            parameters[index].type = check_parameter(context, parameter).type;
        }
    }
    return parameters;
}

FunctionType* make_unique_function_type(const Context& context,
                                        std::span<const Parameter> parameters, const Type* result) {
    FunctionType* type = context.make<FunctionType>();
    type->kind = TypeKind::function;
    type->size = type->alignment = context.types.address->alignment;
    type->parameters = parameters;
    type->result = result;
    return type;
}

const FunctionType* make_function_type(const Context& context,
                                       std::span<const Parameter> parameters, const Type* result,
                                       bool is_c_variadic) {
    FunctionType* type = make_unique_function_type(context, parameters, result);
    type->is_c_variadic = is_c_variadic;
    context.types.identify(*type);
    return type;
}

const Type* check_function_type(Context& context, const syntax::FunctionType& node) {
    // Within the pattern of a generic function's parameter, each `?` has been bound by now.
    const bool is_pattern = context.scope->function &&
                            context.scope->function->state == Function::State::declaring &&
                            context.scope->function->instantiation;
    for (const syntax::Parameter& parameter : context.tree[node.parameters]) {
        if (parameter.attributes.has(Attribute::comptime) ||
            (parameter.has_polymorph && !is_pattern)) {
            context.fail(parameter.binding.offset, ErrorCode::type_mismatch,
                         "only a function with a body can be generic, not a function type");
        }
    }
    if (!is_pattern) check_signature_form(context, node);
    const auto [parameters, result] = check_signature(context, node);
    const Type* type = make_function_type(context, parameters, result);
    return node.is_closure ? context.types.derived(TypeKind::closure, type) : type;
}

const Type* make_group_type(const Context& context, std::span<const Type* const> members) {
    Type* type = context.make<Type>(TypeKind::group);
    type->size = type->alignment = context.types.address->alignment;
    const std::span<Member> list = context.worker.arena.array<Member>(members.size());
    for (size_t index = 0; index < list.size(); ++index) list[index].type = members[index];
    type->members = list;
    context.types.identify(*type);
    return type;
}

const Type* check_group_type(Context& context, const syntax::GroupType& node) {
    std::vector<const Type*> members;
    for (const NodeId member : context.tree[node.members])
        members.push_back(check_type(context, member));
    return make_group_type(context, members);
}

}  // namespace bc::frontend
