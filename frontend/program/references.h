// Finds the statics that a checked body uses, so that only what a program reaches is checked and
// compiled, and has a symbol before any thread lowers it.
#pragma once

#include <optional>
#include <vector>

#include "frontend/program/stmt.h"

namespace bc::frontend {

void collect_references(const Stmt* statements, std::vector<Static*>& references);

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
