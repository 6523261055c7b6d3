#include "frontend/check/virtuals.h"

#include <algorithm>
#include <array>

#include "frontend/check/build.h"
#include "frontend/check/constants.h"
#include "frontend/check/names.h"
#include "frontend/check/records.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

const syntax::Function* function_syntax(const Decl& decl) {
    const syntax::Tree& tree = *decl.scope->unit->tree;
    return tree.get_if<syntax::Function>(only_value(tree, *decl.syntax));
}

auto find_entry(std::span<Decl* const> table, Name name) {
    return std::find_if(table.begin(), table.end(),
                        [&](const Decl* entry) { return entry->name == name; });
}

// The struct that the function's first parameter points at.
const RecordType& receiver_of(const Context& context, const Function& function) {
    const Type* first = function.is_generic() || function.parameters.empty()
                            ? nullptr
                            : function.parameters[0].type;
    const auto* record =
        first && first->is(TypeKind::pointer) ? first->element->as<RecordType>() : nullptr;
    if (!record || record->scope != function.scope) {
        context.fail({ErrorCode::bad_override, function.location,
                      "a virtual function is not generic, and first takes a pointer to the struct "
                      "that declares it"});
    }
    return *complete(context, record, function.location.offset)->as<RecordType>();
}

}  // namespace

std::span<Decl* const> build_virtual_table(const Context& context, const RecordType& record,
                                           const RecordType* base,
                                           std::span<Decl* const> declarations) {
    std::vector<Decl*> table;
    if (base) table.assign(base->virtual_table.begin(), base->virtual_table.end());
    for (Decl* decl : declarations) {
        const syntax::Function* function = function_syntax(*decl);
        if (!function) continue;
        const size_t index = find_entry(table, decl->name) - std::span<Decl* const>(table).begin();
        const bool is_inherited = index < table.size();
        if (function->attributes.has(Attribute::override) != is_inherited) {
            context.fail(decl->offset, ErrorCode::bad_override,
                         is_inherited ? "a base has a virtual {}, so this one needs '#override'"
                                      : "{} overrides nothing: no base has such a virtual function",
                         decl->name);
        }
        if (is_inherited) table[index] = decl;
        if (!is_inherited && function->attributes.has(Attribute::virtual_)) table.push_back(decl);
    }
    if (record.is_union() && !table.empty())
        context.fail(record.syntax->offset, ErrorCode::bad_override,
                     "a union cannot have virtual functions");
    return context.worker.arena.copy(table);
}

void check_virtual_declaration(const Context& context, const Function& function) {
    const Offset at = function.location.offset;
    const Name name = function.declared_name;
    if (context.scope->kind != ScopeKind::member || function.is_generic())
        context.fail(at, ErrorCode::bad_override,
                     "a virtual function is declared inside a struct, and is not generic");
    const Decl* decl = name ? context.scope->names.find(name) : nullptr;
    if (!decl || decl->next_overload || function_syntax(*decl) != function.syntax)
        context.fail(at, ErrorCode::bad_override,
                     "a virtual function has a name of its own, and no overloads");
    if (name == known("operator copy") || name == known("operator destroy"))
        context.fail(at, ErrorCode::bad_override,
                     "{} cannot be virtual; a 'Ref' destroys a value as what it is", name);
}

void check_virtual_function(const Context& context, const Function& function) {
    const Offset at = function.location.offset;
    const Type* base = receiver_of(context, function).base();
    if (!function.has(Attribute::override)) return;
    const Function& inherited = *as_function(use_declaration(
        context, **find_entry(base->as<RecordType>()->virtual_table, function.declared_name), at));
    receiver_of(context, inherited);
    const auto same_type = [](const Parameter& a, const Parameter& b) {
        return same(a.type, b.type);
    };
    const auto own = function.parameters.subspan(1);
    const auto others = inherited.parameters.subspan(1);
    if (same(function.type->result, inherited.type->result) &&
        std::equal(own.begin(), own.end(), others.begin(), others.end(), same_type))
        return;
    context.fail({ErrorCode::bad_override,
                  function.location,
                  context.format("{} is a {}, but overrides a {}", function.declared_name,
                                 function.type, inherited.type),
                  {{inherited.location, "That one is declared here."}}});
}

Constant* make_virtual_table(const Context& context, const RecordType& record, Offset at) {
    std::vector<Constant*> entries;
    for (Decl* decl : record.virtual_table) {
        Function* function = as_function(use_declaration(context, *decl, at));
        entries.push_back(context.make<Constant>(
            context.types.address, Address{function->syntax->body ? function : nullptr}));
    }
    Data* table = make_data(context, *array_constant(context, context.types.address, entries),
                            ir::Storage::constant);
    return context.make<Constant>(context.types.address, Address{table});
}

void require_concrete(const Context& context, const Type& type, Offset at) {
    if (!has_virtual_table(type)) return;
    for (const Decl* decl : type.as<RecordType>()->virtual_table) {
        if (function_syntax(*decl)->body) continue;
        context.fail({ErrorCode::no_instances,
                      context.locate(at),
                      context.format("there are no values of {}, since its {} is abstract", &type,
                                     decl->name),
                      {{decl->location(), "It is declared here."}}});
    }
}

bool has_virtual_table(const Type& type) {
    return type.is(TypeKind::record) && !type.as<RecordType>()->virtual_table.empty();
}

Expr* table_pointer_of(const Context& context, Expr* value) {
    return make_field(context, value, value->type->as<RecordType>()->table_offset,
                      context.types.address);
}

Expr* with_table(const Context& context, Expr* value, Expr* table) {
    const uint64_t offset = value->type->as<RecordType>()->table_offset;
    return make_aggregate(context, value->type, std::array{Part{offset, table}, Part{0, value}});
}

Expr* dispatch_virtually(const Context& context, const Call& direct) {
    const Function& function = *as_function(direct.callee);
    const std::span<Decl* const> table = receiver_of(context, function).virtual_table;
    // The receiver is the last argument to be evaluated, and only the callee comes after it.
    StmtList setup;
    Expr* self = keep_value(context, setup, direct.arguments[0], direct.offset);
    std::vector<Expr*> arguments(direct.arguments.begin(), direct.arguments.end());
    arguments[0] = make_sequence(context, setup.first(), self);
    const Type* entries =
        context.types.derived(TypeKind::many_pointer, context.types.pointer_to(function.type));
    Expr* callee = make_element(
        context,
        make_conversion(context, table_pointer_of(context, make_dereference(context, self)),
                        entries),
        integer_constant(context, context.types.s64,
                         find_entry(table, function.declared_name) - table.begin()));
    return make_call(context, callee, arguments, direct.offset);
}

}  // namespace bc::frontend
