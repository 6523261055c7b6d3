// What the parts of lowering share while one function is built.
#pragma once

#include <array>
#include <vector>

#include "frontend/lower/lower.h"
#include "frontend/lower/shapes.h"
#include "frontend/modules/scope.h"
#include "frontend/program/stmt.h"
#include "ir/graph/builder.h"

namespace bc::frontend::lower {

using ir::BlockId;
using ir::Value;

struct Place {
    Value base;
    int64_t offset = 0;

    Place operator+(uint64_t bytes) const { return {base, offset + static_cast<int64_t>(bytes)}; }
};

struct LoopExits;

enum class Exit : uint8_t { break_, continue_, return_ };

// An action that is owed on the way out of a scope. They form a stack.
struct Cleanup {
    Defer defer;
    Cleanup* outer;
    const LoopExits* loop;
    // For each kind of exit: the block that runs this action and then the rest. Exits share them,
    // or many `return`s under many `defer`s would take quadratic code.
    std::array<BlockId, 3> chains = {};
};

struct LoopExits {
    BlockId after;
    BlockId next;
    const Cleanup* outside;
};

// What one thread keeps from function to function.
struct Scratch {
    Arena arena;
    std::vector<Value> local_addresses;
    std::vector<Value> arguments;
    std::vector<BlockId> resume_blocks;
};

struct Lowering {
    ir::Builder& builder;
    const Function& function;
    const Unit& unit;
    const Runtime& runtime;
    Scratch& scratch;
    const Interner& names;
    bool has_checks;

    Cleanup* cleanups = nullptr;
    const LoopExits* loop = nullptr;
    Value result_slot = {};
    uint32_t offset = 0;                     // In the source.
    FunctionVariables* variables = nullptr;  // If a debugger wants them.
    uint16_t scope = 0;

    void move_to(uint32_t source_offset) {
        offset = source_offset;
        const ir::SourcePosition last = builder.position();
        builder.set_position({last.file, scope, unit.file->line_at(offset, last.line)});
    }
    // Zero is no place.
    void move_to_if_known(uint32_t source_offset) {
        if (source_offset != 0) move_to(source_offset);
    }
    Value word(uint64_t bits) { return builder.constant(ir::Type::i64, bits); }
    Value address_of(Place place) {
        return place.offset == 0 ? place.base : builder.offset_address(place.base, place.offset);
    }
    Place fresh(const Type& type) { return {builder.stack_slot(type.size, type.alignment)}; }
    Value load(const Type& scalar, Place place) {
        return builder.load(value_type(scalar), place.base, place.offset);
    }
    void store(Place place, Value value) { builder.store(place.base, value, place.offset); }
};

// scalars.cpp
Value lower_scalar(Lowering& lowering, const Expr& expr);
Value lower_address(Lowering& lowering, Address address);
Value lower_operation(Lowering& lowering, syntax::BinaryOp op, const Type& type, Value left,
                      Value right, const Expr& right_expr);
void lower_branch(Lowering& lowering, const Expr& condition, BlockId if_true, BlockId if_false);

// places.cpp
enum class Access : uint8_t { contents, address_only };
// Where the value is: in its variable, or else in fresh memory.
Place lower_place(Lowering& lowering, const Expr& expr, Access access = Access::contents);
Place place_of_local(Lowering& lowering, const Local& local);

// variables.cpp
// These are for when there is a list of `variables`.
void list_captured(Lowering& lowering);
void list_variable(Lowering& lowering, const Local& local, Value address);
// Returns the new scope's number.
uint16_t list_scope(Lowering& lowering);

// stores.cpp
// Nothing in `expr` may use the destination.
void lower_into(Lowering& lowering, const Expr& expr, Place destination);
// In fresh memory, which nothing that is evaluated later can change.
Place lower_snapshot(Lowering& lowering, const Expr& expr);
void lower_for_effect(Lowering& lowering, const Expr& expr);
void copy_value(Lowering& lowering, const Type& type, Place to, Place from);

// calls.cpp
// Gives a scalar result, and writes an aggregate one to `result`.
Value lower_call(Lowering& lowering, const Call& call, Value result = {});

// checks.cpp
void check_index(Lowering& lowering, Value index, Value length, Access access);
void check_pointer(Lowering& lowering, Value pointer, uint64_t reach);
void check_divisor(Lowering& lowering, Value divisor);
// Says why with `length` bytes of text, which may be none.
void stop_compile_time_call(Lowering& lowering, Value text, Value length);

// statements.cpp
void lower_statements(Lowering& lowering, const Stmt* statements);

// exits.cpp
void push_cleanup(Lowering& lowering, const Defer& defer);
// Falls out of the scopes opened since `outer` was the innermost cleanup.
void close_scope(Lowering& lowering, Cleanup* outer);
void lower_exit(Lowering& lowering, Exit exit);
void lower_return(Lowering& lowering, const Return& statement);

// resumption.cpp
// Jumps to the resume point if that is among `statements`, and otherwise goes on.
void dispatch_resumption(Lowering& lowering, const Stmt* statements);
void lower_suspend(Lowering& lowering, const Suspend& statement);

}  // namespace bc::frontend::lower
