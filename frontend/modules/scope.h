// Declarations, the scopes that hold them, and the search for a name.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <string_view>

#include "frontend/source/diagnostics.h"
#include "frontend/syntax/nodes.h"
#include "support/function_ref.h"
#include "support/name_map.h"

namespace bc::frontend {

struct Expr;
struct Function;
struct Scope;
struct Unit;

enum class DeclKind : uint8_t {
    global,            // Of a file or a struct. It is resolved when first needed.
    nameless_variant,  // Likewise, together with its enum.
    named_scope,       // Its `scope` is the one that it names.
    local,             // It gets its value where its statement is checked.
};

enum class DeclState : uint8_t { waiting, resolving, resolved, failed };

// One name. Those of one declaration lie side by side, in order.
struct Decl {
    Name name;
    uint32_t offset = 0;
    Scope* scope = nullptr;  // Where its syntax is to be understood.
    DeclKind kind = DeclKind::local;
    DeclState state = DeclState::waiting;
    std::atomic<bool> is_mentioned = false;
    uint32_t position = 0;  // Among the names of its declaration.
    const syntax::Declaration* syntax = nullptr;
    Expr* value = nullptr;          // What each mention stands for.
    Decl* next_overload = nullptr;  // An operator may be declared many times.

    Location location() const;
};

// Another scope whose names show through, because of an `#import` or a `using`.
struct Neighbour {
    const Scope* scope;
    uint32_t offset;  // A `using` counts from here on.
    const Neighbour* next;
};

enum class ScopeKind : uint8_t {
    file_level,  // Order does not matter, and a name here collides with a neighbour's.
    member,      // Of a struct, an enum or an instance: order does not matter.
    block,       // A name is used after its declaration.
};

struct Scope {
    ScopeKind kind = ScopeKind::file_level;
    Scope* parent = nullptr;
    const Unit* unit = nullptr;    // Absent in those that several files share.
    Function* function = nullptr;  // The innermost one around it.
    NameMap<Decl> names = {};
    const Neighbour* neighbours = nullptr;
    Scope* last_resort = nullptr;  // The variants of nameless enums.

    // Gives the earlier declaration if the name is taken.
    Decl* add(Decl& decl, Arena& arena);
    void add_neighbour(const Scope& other, uint32_t offset, Arena& arena);
};

struct Module {
    std::string_view name;  // Its folder's; empty for the program's own files.
    Scope public_scope = {};
    Scope private_scope = {};
};

// A file as loaded into one scope.
struct Unit {
    const SourceFile* file = nullptr;
    const syntax::Tree* tree = nullptr;
    Module* module = nullptr;
    Scope* public_scope = nullptr;
    bool is_library = false;
    uint32_t index = 0;
    Scope private_scope = {};
};

struct Lookup {
    Decl* decl = nullptr;
    Decl* rival = nullptr;  // Another one that is just as near.
};

// For a bare name that stands at `offset` within `scope`.
Lookup look_up(const Scope& scope, Name name, uint32_t offset);

// For `module.name`: the scope itself, and then its nearest import that has the name.
Decl* look_up_member(const Scope& scope, Name name);

// Makes the names of a declaration, or the variants of a nameless enum, and adds them to `target`.
// They are understood in `home`.
std::span<Decl> declare(const syntax::Declaration& declaration, DeclKind kind, Scope& home,
                        Scope& target, Arena& arena,
                        FunctionRef<void(const Decl&, const Decl& earlier)> on_duplicate);

Diagnostic duplicate_error(const Decl& decl, const Decl& earlier, const Interner& names);

}  // namespace bc::frontend
