#include "frontend/check/locals.h"

#include <algorithm>

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/declarations.h"
#include "frontend/check/enums.h"
#include "frontend/check/expressions.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/names.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

Local* make_named_local(const Context& context, const Decl& decl, const Type* type) {
    constexpr uint64_t largest_frame = uint64_t{1} << 30;
    if ((context.function->variable_bytes += type->size) > largest_frame) {
        context.fail(decl.offset, ErrorCode::limit_exceeded,
                     "with {}, this function's variables take more than 1 GiB", decl.name);
    }
    Local* local = make_local(context, type);
    local->name = decl.name;
    local->offset = decl.offset;
    local->is_mutable = decl.syntax->is_mutable;
    return local;
}

Expr* static_home(const Context& context, const Constant& value) {
    Data* data = make_data(context, value, ir::Storage::variable);
    data->type = value.type;
    Expr* home = make_global(context, *data);
    home->is_mutable = false;
    return home;
}

// Programs do write through the address of a local constant, so its home is writable: in the frame,
// but for an array, which is usually a table that should not be copied at each call.
Stmt* define_constant(const Context& context, Decl& decl, Constant& value) {
    if (value.type->is(TypeKind::array)) {
        decl.value = name_constant(context, value, static_home(context, value));
        return nullptr;
    }
    Local* home = make_named_local(context, decl, value.type);
    home->is_needed = is_kept_for_debuggers(context, value) &&
                      !context.function->function.has(Attribute::comptime);
    decl.value = name_constant(context, value, home);
    return context.make<Declare>(decl.offset, home, &value);
}

Stmt* define_local(const Context& context, Decl& decl, Expr* value, const Type* declared_type) {
    if (value && is_meta_value(*value)) {
        decl.value = value;
        return nullptr;
    }
    const Type* type = declared_type ? declared_type : value->type;
    if (value && value->as<Constant>() && !decl.syntax->is_mutable && !is_managed(context, type))
        return define_constant(context, decl, *value->as<Constant>());
    Local* local = make_named_local(context, decl, type);
    decl.value = local;
    return context.make<Declare>(decl.offset, local, value);
}

// A slice of a managed array that is stored nowhere. The array then lasts as long as the slice.
bool views_temporary(const Expr* value) {
    const auto* slice =
        value && value->type->is(TypeKind::slice) ? value->as<Aggregate>() : nullptr;
    const auto* first =
        slice && !slice->parts.empty() ? slice->parts.back().value->as<AddressOf>() : nullptr;
    return first && first->place->as<Temporary>();
}

void define_variables(Context& context, std::span<Decl> decls, StmtList& statements) {
    const Offset at = decls[0].offset;
    const FullExpressionScope full(context);
    const Initializers initializers = check_initializers(context, decls);
    if (std::ranges::any_of(initializers.values, views_temporary))
        full.extend_to_block(statements, at);
    StmtList steps;
    steps.add(initializers.setup);
    for (size_t index = decls.size(); index-- > 0;)
        steps.add(define_local(context, decls[index], initializers.values[index],
                               initializers.declared_type));
    steps.add(initializers.teardown);
    statements.add(
        full.has_temporaries()
            ? context.make<Evaluate>(at, full.close(make_sequence(context, steps.first(), nullptr)))
            : steps.first());
    for (Decl& decl : decls) {
        decl.state = DeclState::resolved;
        if (auto* local = decl.value->as<Local>())
            defer_destruction(context, statements, local, at);
    }
}

bool may_go_unmentioned(const syntax::Tree& tree, const syntax::Declaration& declaration) {
    const NodeId value = only_value(tree, declaration);
    syntax::AttributeSet attributes = declaration.attributes;
    if (const auto* record = tree.get_if<syntax::Record>(value)) attributes = record->attributes;
    if (const auto* enumeration = tree.get_if<syntax::Enumeration>(value))
        attributes = enumeration->attributes;
    if (const auto* function = tree.get_if<syntax::Function>(value)) {
        if (tree.get<syntax::FunctionType>(function->signature).is_generic) return true;
        attributes = function->attributes;
    }
    return declaration.names.empty() ||
           attributes.has_any({Attribute::maybe_unused, Attribute::test, Attribute::export_,
                               Attribute::build_entry});
}

Decl& add_resolved(const Context& context, syntax::Binding binding, Expr* value) {
    Decl& decl = *context.make<Decl>(binding.name, binding.offset, context.scope, DeclKind::local,
                                     DeclState::resolved);
    decl.value = value;
    if (const Decl* earlier = context.scope->add(decl, context.worker.arena))
        context.fail(duplicate_error(decl, *earlier, context.program.names));
    return decl;
}

}  // namespace

bool should_be_mentioned(const Decl& decl) {
    return decl.name != blank_name && !is_operator_name(decl.name) &&
           !may_go_unmentioned(*decl.scope->unit->tree, *decl.syntax);
}

std::span<Decl> declare_names(const Context& context, const syntax::Declaration& declaration,
                              DeclKind kind) {
    return declare(declaration, kind, *context.scope, *context.scope, context.worker.arena,
                   [&](const Decl& decl, const Decl& earlier) {
                       context.fail(duplicate_error(decl, earlier, context.program.names));
                   });
}

void define_locals(Context& context, std::span<Decl> decls, StmtList& statements) {
    const syntax::Declaration& declaration = *decls[0].syntax;
    if (declaration.names.empty()) return define_nameless_variants(context, decls);
    if (declaration.attributes.has(Attribute::static_)) {
        Context outside = context.elsewhere(*context.scope);
        define_globals(outside, decls);
    } else {
        define_variables(context, decls, statements);
    }
    for (const Decl& decl : decls) {
        // A managed value may be there only to be destroyed.
        if (should_be_mentioned(decl) && !is_managed(context, decl.value->type))
            context.function->locals.push_back(&decl);
    }
}

void check_header_declaration(Context& context, NodeId node, StmtList& statements) {
    define_locals(
        context,
        declare_names(context, context.tree.get<syntax::Declaration>(node), DeclKind::local),
        statements);
}

Decl& declare_variable(const Context& context, syntax::Binding binding, Expr* place) {
    if (auto* local = place->as<Local>()) {
        local->name = binding.name;
        local->offset = binding.offset;
    }
    return add_resolved(context, binding, place);
}

Decl& declare_constant(const Context& context, syntax::Binding binding, Constant& value) {
    const bool has_address = value.type->is_storable();
    return add_resolved(
        context, binding,
        has_address ? name_constant(context, value, static_home(context, value)) : &value);
}

void declare_immutable(Context& context, syntax::Binding binding, Expr* value,
                       StmtList& statements) {
    Local* local = make_local(context, value->type);
    local->is_mutable = false;
    local->is_of_turn = true;
    declare_variable(context, binding, local);
    statements.add(context.make<Declare>(binding.offset, local, value));
    defer_destruction(context, statements, local, binding.offset);
}

void check_using(Context& context, const syntax::Using& node) {
    const Operand operand = check_value(context, node.scope);
    const Type* type = as_type(operand.expr);
    const Scope* used = type && type->is(TypeKind::enumeration)
                            ? type->as<EnumType>()->scope
                            : meta_subject<const Scope>(operand.expr, TypeKind::module);
    if (!used && !operand.type()->is(TypeKind::module))
        context.fail(operand.at, ErrorCode::type_mismatch,
                     "'using' takes a module or an enum, not {}", type ? type : operand.type());
    if (!used) {
        if (!context.scope->names.find(using_std_name))
            add_resolved(context, {using_std_name, node.offset}, operand.expr);
        return;
    }
    if (used == &context.unit.module->public_scope)
        context.warn(node.offset, "this code is inside that scope already");
    context.scope->add_neighbour(*used, node.offset, context.worker.arena);
    for (const Neighbour* import = used->neighbours; import; import = import->next)
        context.scope->add_neighbour(*import->scope, node.offset, context.worker.arena);
}

}  // namespace bc::frontend
