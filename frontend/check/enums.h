// Enums: their variants, and finding one by position or by name.
#pragma once

#include <span>

#include "frontend/check/context.h"

namespace bc::frontend {

const EnumType* check_enum(Context& context, const syntax::Enumeration& syntax, Name name);

// The variants of `enum { ... }` without a name are constants of its base type.
void define_nameless_variants(Context& context, std::span<Decl> decls);

// An array of all the variants, in order.
Constant* variant_list(const Context& context, const EnumType& enumeration);

// `Enum[1]` or `Enum["NAME"]`.
Expr* index_enum(Context& context, const EnumType& enumeration, Operand key);

}  // namespace bc::frontend
