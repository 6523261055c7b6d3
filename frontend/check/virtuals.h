// Virtual functions. A struct that has some holds a hidden pointer to a table of them.
#pragma once

#include <span>

#include "frontend/check/context.h"

namespace bc::frontend {

inline bool is_virtual(const Function& function) {
    return function.has(syntax::Attribute::virtual_) || function.has(syntax::Attribute::override);
}

// Whether it stands where one can.
void check_virtual_declaration(const Context& context, const Function& function);

// The base's entries, overridden and added to by the struct's own declarations.
std::span<Decl* const> build_virtual_table(const Context& context, const RecordType& record,
                                           const RecordType* base,
                                           std::span<Decl* const> declarations);

// That its first parameter is right, and that an override has the type of what it replaces.
void check_virtual_function(const Context& context, const Function& function);

// A pointer to new data that holds the table.
Constant* make_virtual_table(const Context& context, const RecordType& record, Offset at);

// It is an error to make a value of a type that has an abstract function.
void require_concrete(const Context& context, const Type& type, Offset at);

bool has_virtual_table(const Type& type);
// The place of the hidden pointer in a value.
Expr* table_pointer_of(const Context& context, Expr* value);

// The value, with its hidden pointer replaced.
Expr* with_table(const Context& context, Expr* value, Expr* table);

// Turns a direct call of a virtual function, whose first argument points at the struct, into one
// through the table.
Expr* dispatch_virtually(const Context& context, const Call& direct);

}  // namespace bc::frontend
