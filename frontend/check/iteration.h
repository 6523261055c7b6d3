// Going through the values of a range, a collection, an enum or an iterator. `loop ... in`,
// `#loop`,
// `#parallel loop` and `yield from` share it.
#pragma once

#include <optional>

#include "frontend/check/context.h"

namespace bc::frontend {

// `visit` adds the statements of one turn, given its element and its index.
using Visitor = FunctionRef<void(StmtList& body, Expr* element, Expr* index)>;
Stmt* iterate(Context& context, NodeId source, Offset at, Visitor visit);

// A source whose elements can be had in any order.
struct Countable {
    Expr* count;   // An s64, which is not positive if there are none.
    Expr* origin;  // The start of a range, or the elements.
    bool is_range;
    bool is_constant;
};

// Gives nothing for an iterator. `setup` evaluates the source, once.
std::optional<Countable> check_countable(Context& context, NodeId source, StmtList& setup);
// `origin` is the source's, or a copy of it in another function.
Expr* element_at(const Context& context, const Countable& source, Expr* origin, Expr* index);

// Counts a new s64 variable from `first` up to `end`.
Stmt* count_up(Context& context, Expr* first, Expr* end, Offset at,
               FunctionRef<void(StmtList& body, Expr* index)> add_body);

}  // namespace bc::frontend
