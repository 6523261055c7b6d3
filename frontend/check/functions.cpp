#include "frontend/check/functions.h"

#include "frontend/check/bodies.h"
#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/captures.h"
#include "frontend/check/constants.h"
#include "frontend/check/expressions.h"
#include "frontend/check/generators.h"
#include "frontend/check/intrinsics.h"
#include "frontend/check/outlines.h"
#include "frontend/check/overloaded_operators.h"
#include "frontend/check/signatures.h"
#include "frontend/check/virtuals.h"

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
    if (is_virtual(function)) check_virtual_declaration(context, function);
    if (function.has(Attribute::implicit) && function.declared_name != known("operator cast"))
        context.fail(at, ErrorCode::bad_directive, "only an 'operator cast' can be '#implicit'");
    if (is_operator_name(function.declared_name)) check_operator_declaration(context, function);
}

void check_result(const Context& context, const Function& function, const Type* result) {
    const Offset at = function.location.offset;
    if (result->is(TypeKind::type) && !function.has(Attribute::comptime))
        context.fail(at, ErrorCode::type_mismatch, "only a '#comptime' function can return a type");
    if (result->is(TypeKind::pointer) && !result->element->is(TypeKind::function) &&
        function.has(Attribute::comptime)) {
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
    // An instance can only be called, so nothing ever compares its type.
    function.type =
        function.instantiation
            ? make_unique_function_type(context, parameters, result)
            : make_function_type(context, parameters, result, function.has(Attribute::c_variadic));
    function.state = function.body.root ? Function::State::checked : Function::State::unchecked;
    set_linkage(context, function);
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

Expr* check_function_literal(Context& context, const syntax::Function& node, Name name) {
    if (node.is_closure) return check_closure(context, node);
    Function* function = declare_function(context, node, name, Extent::full);
    admit_literal(context, *function);
    return function_constant(context, *function);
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

}  // namespace bc::frontend
