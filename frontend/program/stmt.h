// Checked statements. Those of one list are linked through `next`.
#pragma once

#include <cstdint>
#include <span>

#include "frontend/program/expr.h"

namespace bc::frontend {

// clang-format off
enum class StmtKind : uint8_t {
    evaluate, declare, block, if_, loop, unrolled_loop, switch_, return_, defer, unreachable,
    suspend,
    // Bare statements.
    break_, continue_,
};
// clang-format on

struct Stmt {
    StmtKind kind;
    uint32_t offset;
    Stmt* next = nullptr;

    template <typename T>
    const T* as() const {
        return kind == T::kind_value ? static_cast<const T*>(this) : nullptr;
    }
};

template <StmtKind stmt_kind>
struct StmtOf : Stmt {
    static constexpr StmtKind kind_value = stmt_kind;
    StmtOf(uint32_t at) : Stmt{stmt_kind, at} {}
};

struct Evaluate : StmtOf<StmtKind::evaluate> {
    Expr* value;
};

// Without a value, the variable is left as it is.
struct Declare : StmtOf<StmtKind::declare> {
    Local* local;
    Expr* value;
};

// The scope of the `defer`s in it.
struct Block : StmtOf<StmtKind::block> {
    Stmt* statements;
    uint32_t end_offset;
};

// Here and below, a body is one statement, or absent if there is nothing to do.
struct If : StmtOf<StmtKind::if_> {
    Expr* condition;
    Stmt* if_true;
    Stmt* if_false = nullptr;
};

struct Loop : StmtOf<StmtKind::loop> {
    Expr* condition;  // Absent if only `break` ends the loop.
    Stmt* step;
    Stmt* body;
    // The numbers of the `Suspend`s in it.
    uint32_t first_suspension = 0;
    uint32_t suspension_count = 0;
};

// Its copies run one after the other. `continue` leaves one, and `break` all.
struct UnrolledLoop : StmtOf<StmtKind::unrolled_loop> {
    Stmt* copies;
};

struct CaseRange {
    uint64_t first;
    uint64_t last;
    uint32_t body;  // An index into `Switch::bodies`.
};

struct Switch : StmtOf<StmtKind::switch_> {
    Expr* subject;
    std::span<const CaseRange> ranges;
    std::span<Stmt* const> bodies;
    Stmt* otherwise;
};

// The `moved` parts of the result are locals. They are read after the cleanups, and not destroyed.
struct Return : StmtOf<StmtKind::return_> {
    Expr* value = nullptr;
    std::span<const Part> moved = {};
};

// Runs an action when the block is left: a `defer`, or the destruction of a local.
struct Defer : StmtOf<StmtKind::defer> {
    Expr* action;
    const Local* destroys = nullptr;
    bool only_on_jump = false;  // Not when control falls out of the block.
};

// Stops a compile-time call. At run time it calls the handler, and goes on.
struct Unreachable : StmtOf<StmtKind::unreachable> {
    Expr* handler;
};

// In a generator: notes where it is, returns true without cleaning up, and resumes here.
struct Suspend : StmtOf<StmtKind::suspend> {
    uint32_t number;  // From 1, in the order of the source.
};

// A generator's frame starts with the library's `_GeneratorFrame`, which holds this s32.
constexpr uint64_t resume_point_offset = 8;

class StmtList {
public:
    StmtList() = default;
    StmtList(const StmtList&) = delete;
    StmtList& operator=(const StmtList&) = delete;

    // Takes one statement, a whole list, or nothing.
    void add(Stmt* statements) {
        for (*end_ = statements; *end_;) end_ = &(*end_)->next;
    }
    Stmt* first() const { return first_; }

private:
    Stmt* first_ = nullptr;
    Stmt** end_ = &first_;
};

}  // namespace bc::frontend
