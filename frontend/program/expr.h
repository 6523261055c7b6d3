// Checked expressions. Names, overloads and conversions have been resolved, and every richer form
// of the language has been expressed in these few. A node may be shared, and never changes.
//
// Unless it says otherwise, a node evaluates its operands from the last to the first.
#pragma once

#include <cstdint>
#include <span>

#include "frontend/program/statics.h"

namespace bc::frontend {

// clang-format off
enum class ExprKind : uint8_t {
    constant, local, global, dereference, field, element, address, unary, binary, logical,
    conditional, convert, aggregate, call, assign, update, sequence, temporary, full_expression,
    // These never leave the checker.
    pending,
};
// clang-format on

struct Expr {
    const Type* type;
    ExprKind kind;
    bool is_place = false;  // `&` may be applied to it.
    bool is_mutable = false;
    bool is_read_only = false;        // It is constant, so not even its elements are mutable.
    bool has_effects = false;         // Evaluating it may write to memory.
    bool is_written_address = false;  // It is `&a` in the source, which may convert to a slice.

    template <typename T>
    T* as() {
        return kind == T::kind_value ? static_cast<T*>(this) : nullptr;
    }
    template <typename T>
    const T* as() const {
        return kind == T::kind_value ? static_cast<const T*>(this) : nullptr;
    }
};

template <ExprKind expr_kind>
struct ExprOf : Expr {
    static constexpr ExprKind kind_value = expr_kind;
    ExprOf(const Type* of_type) : Expr{of_type, expr_kind} {}
};

// A value that is known at compile time.
//
//   integer, bool, enum   `value.offset`, extended to 64 bits by the type's sign
//   real                  `value.offset`, the bits of a double
//   pointer               `value`
//   aggregate             the bytes at `value`; all zeros without a base
//   function              `value.base`
//   type, group, module   `value.offset`, a pointer to the Type, the Group or the Scope
struct Constant : ExprOf<ExprKind::constant> {
    Constant(const Type* of_type, Address of_value = {}) : ExprOf(of_type), value(of_value) {}

    bool is_literal : 1 = false;  // An integer that adapts to the type that is expected.
    bool is_mask : 1 = false;  // A literal that is meant as bits, so that its size is no concern.
    Address value;
    Expr* home = nullptr;  // Of a named one: the place that `&` gives.

    uint64_t bits() const { return value.offset; }
};

struct Local : ExprOf<ExprKind::local> {
    bool is_parameter : 1 = false;
    bool is_borrowed : 1 = false;       // It holds the bytes of a value that something else owns.
    bool is_kept_argument : 1 = false;  // A generator's own copy.
    bool is_of_turn : 1 = false;        // It is named in the header of a `loop ... in`.
    bool is_needed : 1 = true;  // False for the home of a constant, until its address is taken.
    Name name = {};             // None for one that the compiler made up.
    uint32_t index = 0;
    uint32_t offset = 0;        // Of its declaration.
    uint32_t frame_offset = 0;  // In a generator.
};

struct Global : ExprOf<ExprKind::global> {
    Data* data;
};

struct Dereference : ExprOf<ExprKind::dereference> {
    Expr* pointer;
    bool is_borrowed = false;  // It is a closure's view of a variable that is.
    uint32_t offset = 0;       // In the source, if it is written there.
};

// The bytes at an offset in an aggregate, seen as this type.
struct Field : ExprOf<ExprKind::field> {
    Expr* base;
    uint64_t offset;
};

// Of an array, a list or a pointer to many. The base is evaluated first, but read last.
struct Element : ExprOf<ExprKind::element> {
    Expr* base;
    Expr* index;
    uint32_t offset = 0;  // In the source, if it is written there.
};

struct AddressOf : ExprOf<ExprKind::address> {
    Expr* place;
};

// Only negate, not and complement.
struct Unary : ExprOf<ExprKind::unary> {
    syntax::UnaryOp op;
    Expr* operand;
};

// Arithmetic or a comparison, on scalars of one type.
struct Binary : ExprOf<ExprKind::binary> {
    syntax::BinaryOp op;
    Expr* left;
    Expr* right;
};

// `&&` or `||`, from the left.
struct Logical : ExprOf<ExprKind::logical> {
    bool is_and;
    Expr* left;
    Expr* right;
};

struct Conditional : ExprOf<ExprKind::conditional> {
    Expr* condition;
    Expr* if_true;
    Expr* if_false;
};

// Between scalars. An integer widens by its own sign.
struct Convert : ExprOf<ExprKind::convert> {
    Expr* operand;
};

struct Part {
    uint64_t offset;
    Expr* value;
};

// The parts overwrite `background`, or without it bytes that do not matter.
struct Aggregate : ExprOf<ExprKind::aggregate> {
    std::span<const Part> parts;
    Constant* background = nullptr;
};

// The callee is a function or a pointer to one, and is evaluated last. Only a function of C takes
// more arguments than its type has parameters.
struct Call : ExprOf<ExprKind::call> {
    Expr* callee;
    std::span<Expr* const> arguments;
    uint32_t offset;
};

struct Assign : ExprOf<ExprKind::assign> {
    Expr* target;
    Expr* value;
};

// `target = target op value`, computed in the value's type. The target is evaluated once.
struct Update : ExprOf<ExprKind::update> {
    syntax::BinaryOp op;
    Expr* target;
    Expr* value;
};

// Statements, in the scope around it, and then the value if there is one.
struct Sequence : ExprOf<ExprKind::sequence> {
    Stmt* statements;
    Expr* value;
};

// A managed value that nothing has taken. It is kept in `storage`, `is_made` is set, and `cleanup`
// runs at the end of the full expression.
struct Temporary : ExprOf<ExprKind::temporary> {
    Expr* value;
    Local* storage;
    Local* is_made;
    Expr* cleanup;
};

// Bounds the life of the temporaries in it. Their flags are cleared first, since it may skip some.
struct FullExpression : ExprOf<ExprKind::full_expression> {
    Expr* value;
    std::span<Local* const> flags;
};

// `auto x`, `.{...}` or `&group`. Only the first has a type of its own to fall back on.
struct Pending : ExprOf<ExprKind::pending> {
    enum class Form : uint8_t { auto_cast, compound, overload };
    Form form;
    Expr* operand;
    syntax::NodeId node;
};

struct Group {
    std::span<Function* const> members;
};

}  // namespace bc::frontend
