// `a[i]` and `a[low..high]`.
#pragma once

#include "frontend/check/context.h"

namespace bc::frontend {

// The address just past the last element may be formed.
enum class IndexUse : uint8_t { value, address };

Expr* check_index(Context& context, const syntax::Index& node, IndexUse use);
// The same, with the base checked already.
Expr* index_into(Context& context, Operand base, const syntax::Index& node, IndexUse use);

inline bool is_indexable(const Type& type) {
    return type.is(TypeKind::array) || type.is_list() || type.is(TypeKind::many_pointer);
}

}  // namespace bc::frontend
