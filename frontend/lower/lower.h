// From checked functions to IR.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "frontend/program/statics.h"
#include "ir/graph/module.h"

namespace bc::frontend {

// The functions that lowered code calls although no checked expression names them. There are no
// checks without their handlers.
struct Runtime {
    Static* index_failed = nullptr;  // Takes the index and the length.
    Static* null_failed = nullptr;
    Static* division_failed = nullptr;
    // A null pointer cannot be left to fault by itself, as when the optimizer may drop the read.
    bool tests_every_pointer = false;

    // These two are set only for compile-time code. Each handler then takes one more operand, which
    // `mark_site` makes for the place of the check.
    Static* unreachable_reached = nullptr;  // Takes a text and its length.
    std::function<const void*(Location)> mark_site = {};

    bool at_compile_time() const { return unreachable_reached != nullptr; }
};

// Every static that the functions or the runtime name must have its symbol.
std::unique_ptr<ir::FunctionSource> make_function_source(std::span<Function* const> functions,
                                                         const Runtime& runtime,
                                                         const Interner& names,
                                                         unsigned worker_count);

}  // namespace bc::frontend
