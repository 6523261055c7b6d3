// Finds the statics that a checked body uses, so that only what a program reaches is checked and
// compiled, and has a symbol before any thread lowers it.
#pragma once

#include <optional>
#include <vector>

#include "frontend/program/stmt.h"

namespace bc::frontend {

// Returns how many of them are used at run time. Those come first.
size_t collect_references(const Stmt* statements, std::vector<Static*>& references);

// Whether it is `if is_comptime()`. Its first branch is left out of the program, so that it may use
// what only the host has.
bool tests_for_compile_time(const If& statement);

// The scalar of `size` bytes at a place in constant data.
Address read_scalar(Address place, uint64_t size);

// Lowering makes a constant slice from its length and pointer, so its own bytes need no place in
// the program.
struct SliceParts {
    uint64_t length;
    Address pointer;
};
std::optional<SliceParts> slice_parts(const Constant& constant);

}  // namespace bc::frontend
