// Managed values: those with a `copy` or a `destroy`, or with a part that has one.
//
// An expression that makes such a value is wrapped as a temporary, to be destroyed at the end of
// its full expression. Whatever keeps a value calls `take`, which unwraps a temporary and copies
// anything else. A program with no such operator never gets past the first test in any of these.
#pragma once

#include "frontend/check/arguments.h"

namespace bc::frontend {

// Moves from parameters are noted in one word.
constexpr uint32_t tracked_parameters = 64;

Lifetime work_out_lifetime(const Context& context, const Type& type);
inline Lifetime lifetime_of(const Context& context, const Type* type) {
    if (!type->is(TypeKind::record) && !type->is(TypeKind::array)) return Lifetime::plain;
    const Lifetime known_lifetime = type->canonical->memo.lifetime;
    return known_lifetime != Lifetime::unknown ? known_lifetime : work_out_lifetime(context, *type);
}
inline bool is_managed(const Context& context, const Type* type) {
    return lifetime_of(context, type) != Lifetime::plain;
}

void require_copyable(const Context& context, const Type* type, Offset at);

// Evaluates a value now, for use later. A managed one stays where it is, and is not copied.
Expr* keep_borrowed(const Context& context, StmtList& statements, Expr* value, Offset at);

// For a value that has just been made, and that nothing owns yet.
Expr* own_temporary(Context& context, Expr* value, Offset at);

// A value of its own for a variable, a member or a result.
Expr* take_aggregate(Context& context, Operand operand);
inline Expr* take(Context& context, Operand operand) {
    return operand.type()->is_aggregate() ? take_aggregate(context, operand) : operand.expr;
}
// For an initial value, which is copied only if it holds memory that a compile-time call filled.
Expr* take_constant(Context& context, Constant* value, Offset at);
// The same for a global: it gets its own duplicates of that memory.
void duplicate_held_memory(const Context& context, Data& owner);
// The bytes of an argument, which nothing copies or destroys.
Expr* borrow(Context& context, Operand operand);
// As `take`, for a place that has a value already, and keeps its virtual table.
Expr* take_for_assignment(Context& context, Operand operand);

// Values that have been taken, but have not reached their owners yet. If a `catch` leaves in
// between, they are destroyed.
class Transit {
public:
    // It does nothing more than `keep_value`, unless a `catch` can get in between.
    Transit(Context& context, bool may_leave) : context_(context), may_leave_(may_leave) {}
    explicit Transit(Context& context)
        : Transit(context, context.function && context.function->may_leave) {}

    Expr* keep(StmtList& statements, Expr* value, Offset at);
    // From here on they are their owners' concern.
    void arrive(StmtList& statements);

private:
    Context& context_;
    bool may_leave_;
    StmtList arrival_;
};

// As `make_aggregate`, for parts that have been taken.
Expr* make_owning_aggregate(Context& context, const Type* type, std::span<Part> parts,
                            Constant* background, Offset at);

// Destroys what is in a place, which is evaluated more than once.
Expr* destruction_of(Context& context, Expr* place, Offset at);
// Has a managed local destroyed at the end of its block.
void defer_destruction(Context& context, StmtList& statements, Local* local, Offset at);

// The temporaries made while it lives end with the expression that it closes.
class FullExpressionScope {
public:
    explicit FullExpressionScope(const Context& context)
        : context_(context), first_(context.function ? context.function->temporaries.size() : 0) {}

    bool has_temporaries() const {
        return context_.function && context_.function->temporaries.size() > first_;
    }
    Expr* close(Expr* value) const { return has_temporaries() ? wrap(value) : value; }
    // Instead, lets them live to the end of the block that `statements` is, before whose next
    // statement they are not yet made.
    void extend_to_block(StmtList& statements, Offset at) const;

private:
    Expr* wrap(Expr* value) const;

    const Context& context_;
    size_t first_;
};

}  // namespace bc::frontend
