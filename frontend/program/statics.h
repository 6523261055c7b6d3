// The things that have an address for the whole run of a program: functions and data.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "frontend/program/type.h"
#include "ir/graph/module.h"

namespace bc::frontend {

struct Expr;
struct Function;
struct Local;
struct Stmt;

struct Static {
    bool is_function = false;
    ir::Linkage linkage = ir::Linkage::internal;
    bool is_discovered = false;  // The checker has queued what it needs.
    bool is_proposed = false;    // Only the thread that made it can see it yet.
    std::string_view name = {};  // The symbol's.

    // Its symbol in the module with this number, which is the last one that used it.
    uint32_t module_number = 0;
    ir::SymbolId symbol = {};
    void* host_address = nullptr;  // Of its copy in the compiler's memory.
};

// A place in a static, or without one a plain number.
struct Address {
    Static* base = nullptr;
    uint64_t offset = 0;
};

struct StoredAddress {
    uint64_t offset;
    Address value;
};

struct Data : Static {
    ir::Storage storage = ir::Storage::constant;
    uint32_t alignment = 1;
    uint64_t size = 0;
    std::span<const uint8_t> bytes = {};            // Zeros follow.
    std::span<const StoredAddress> addresses = {};  // In order of offset.
    // It is this type's record of type information, which is filled in when first read.
    const Type* describes = nullptr;
    bool is_filled = true;
    bool is_from_call = false;  // The elements of a list that a compile-time call gave.
    // Of a variable that a debugger should show.
    const Type* type = nullptr;
    Location location = {};
};

enum class Intrinsic : uint8_t {
    none,
    sqrt,
    main,  // Calls the entry point. The checker gives it a body.
    is_comptime,
    stop_comptime,
    frame_address,
    debug_trap,
    atomic_load,
    atomic_store,
    atomic_add,
    atomic_swap,
    atomic_compare_swap,
};

// A variable of another function, as a closure or a parallel body reaches it.
struct Captured {
    Name name;
    const Expr* place;
};

struct Body {
    Stmt* root = nullptr;
    std::span<Local* const> parameters = {};
    uint32_t local_count = 0;
    // The statics that it uses, perhaps repeated.
    std::span<Static* const> references = {};
    uint64_t moved_parameters = 0;  // A bit for each that it moves from.
    // The first of the references. The rest are used only under `if is_comptime()`.
    std::span<Static* const> run_time_references = {};
    std::span<const Captured> captured = {};  // For debuggers.
    std::span<const std::byte> memory = {};   // Where most of it lies, for prefetching.
    // Of a generator, whose locals are in a frame that its first parameter points at.
    bool is_resumable = false;
    uint32_t suspension_count = 0;
};

// The call that first asked for an instance of a generic function.
struct Instantiation {
    Location call;
    const Function* caller;
    uint32_t depth;
};

struct Function : Static {
    enum class State : uint8_t { declaring, unchecked, checking, checked, failed };

    State state = State::unchecked;
    Intrinsic intrinsic = Intrinsic::none;
    bool is_enabled = true;        // By `#enable_if`.
    bool is_outline = false;       // Its result is not known; see check/outlines.h.
    bool meets_constraint = true;  // Of `#where`.
    uint16_t maker = 0;            // The number of the worker whose cache may hold it.
    Name declared_name = {};
    Location location = {};
    const syntax::Function* syntax = nullptr;  // Absent if the compiler made it up.
    // Around its body. For an instance it holds the polymorphs and the constant parameters.
    Scope* scope = nullptr;
    // Absent for a generic function. That of an instance lacks the constant parameters.
    const FunctionType* type = nullptr;
    // All of them, as a call sees them. A generic function's have types only where those are fixed.
    std::span<const Parameter> parameters = {};
    const Instantiation* instantiation = nullptr;
    // Where an instance's bindings and signature lie, for prefetching.
    std::span<const std::byte> memory = {};
    Decl* outline_of = nullptr;       // The declaration that will give the real one.
    const Function* outer = nullptr;  // The one that it is written in.
    // The struct that an instance is returning, whose members may point at that very call's result.
    RecordType* result_under_way = nullptr;
    uint32_t deep_instance_count = 0;
    Body body = {};

    bool is_generic() const { return !type; }
    // Itself or the nearest one around it that is an instance.
    const Function* nearest_instance() const {
        return instantiation ? this : outer ? outer->nearest_instance() : nullptr;
    }
    bool has(syntax::Attribute attribute) const {
        return syntax && syntax->attributes.has(attribute);
    }
};

inline Function* as_function(Static* target) {
    return target && target->is_function ? static_cast<Function*>(target) : nullptr;
}

inline Data* as_data(Static* target) {
    return target && !target->is_function ? static_cast<Data*>(target) : nullptr;
}

}  // namespace bc::frontend
