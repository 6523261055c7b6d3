#include "frontend/modules/scope.h"

#include <fmt/core.h>

#include "frontend/syntax/names.h"

namespace bc::frontend {
namespace {

Lookup search_step(const Scope& scope, Name name, uint32_t offset) {
    Lookup found = {scope.names.find(name)};
    if (found.decl && scope.kind != ScopeKind::file_level) return found;
    for (const Neighbour* neighbour = scope.neighbours; neighbour; neighbour = neighbour->next) {
        Decl* decl = neighbour->offset <= offset ? neighbour->scope->names.find(name) : nullptr;
        if (decl && decl != found.decl) (found.decl ? found.rival : found.decl) = decl;
    }
    return found;
}

Decl* last_resort_of(const Scope& scope, Name name) {
    return scope.last_resort ? scope.last_resort->names.find(name) : nullptr;
}

Decl* search_last_resorts(const Scope& scope, Name name) {
    Decl* decl = last_resort_of(scope, name);
    for (const Neighbour* neighbour = scope.neighbours; neighbour && !decl;
         neighbour = neighbour->next) {
        decl = last_resort_of(*neighbour->scope, name);
    }
    return decl;
}

}  // namespace

Location Decl::location() const {
    return scope && scope->unit ? Location{scope->unit->file, offset} : Location{};
}

Decl* Scope::add(Decl& decl, Arena& arena) {
    if (decl.name == blank_name) return nullptr;
    Decl* earlier = names.insert(decl.name, &decl, arena);
    if (!earlier || !is_operator_name(decl.name)) return earlier == &decl ? nullptr : earlier;
    decl.next_overload = std::exchange(earlier->next_overload, &decl);
    return nullptr;
}

void Scope::add_neighbour(const Scope& other, uint32_t offset, Arena& arena) {
    neighbours = arena.make<Neighbour>(&other, offset, neighbours);
}

Lookup look_up(const Scope& scope, Name name, uint32_t offset) {
    for (const Scope* step = &scope; step; step = step->parent) {
        if (const Lookup found = search_step(*step, name, offset); found.decl) return found;
    }
    for (const Scope* step = &scope; step; step = step->parent) {
        if (Decl* decl = search_last_resorts(*step, name)) return {decl};
    }
    return {};
}

Decl* look_up_member(const Scope& scope, Name name) {
    Decl* decl = scope.names.find(name);
    for (const Neighbour* neighbour = scope.neighbours; neighbour && !decl;
         neighbour = neighbour->next) {
        decl = neighbour->scope->names.find(name);
    }
    return decl ? decl : search_last_resorts(scope, name);
}

std::span<Decl> declare(const syntax::Declaration& declaration, DeclKind kind, Scope& home,
                        Scope& target, Arena& arena,
                        FunctionRef<void(const Decl&, const Decl&)> on_duplicate) {
    const syntax::Tree& tree = *home.unit->tree;
    const bool is_nameless = declaration.names.empty();
    std::span<const syntax::Variant> variants;
    if (is_nameless) {
        variants = tree[tree.get<syntax::Enumeration>(tree[declaration.values][0]).variants];
        if (!target.last_resort) target.last_resort = arena.make<Scope>();
    }
    const std::span<Decl> decls =
        arena.array<Decl>(is_nameless ? variants.size() : declaration.names.size);
    for (uint32_t position = 0; position < decls.size(); ++position) {
        const syntax::Binding& binding =
            is_nameless ? variants[position].binding : tree[declaration.names][position];
        Decl& decl = decls[position];
        decl.name = binding.name;
        decl.offset = binding.offset;
        decl.scope = &home;
        decl.kind = is_nameless && kind == DeclKind::global ? DeclKind::nameless_variant : kind;
        decl.position = position;
        decl.syntax = &declaration;
        if (const Decl* earlier = (is_nameless ? *target.last_resort : target).add(decl, arena)) {
            on_duplicate(decl, *earlier);
        }
    }
    return decls;
}

Diagnostic duplicate_error(const Decl& decl, const Decl& earlier, const Interner& names) {
    Diagnostic error = {
        ErrorCode::duplicate_name, decl.location(),
        fmt::format("'{}' is already declared in this scope", names.text(decl.name))};
    if (earlier.location().file)
        error.notes.push_back({earlier.location(), "The other declaration is here."});
    return error;
}

}  // namespace bc::frontend
