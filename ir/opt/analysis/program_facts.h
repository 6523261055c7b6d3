// What the optimizer knows of each symbol, from having seen the whole program.
#pragma once

#include <optional>

#include "ir/graph/module.h"
#include "ir/graph/type.h"

namespace bc::ir {

// The functions of the C library that the optimizer understands.
enum class CFunction : uint8_t { other, exit, memcpy, memset };

struct SymbolFacts {
    // Of data.
    const Data* data = nullptr;
    bool is_private = false;  // Only reached by name: no pointer to it is ever kept or passed on.
    bool is_read_only = false;

    // Of a function.
    CFunction c_function = CFunction::other;
    bool may_write = true;  // To memory that its caller can see.
    bool may_return = true;
};

using ProgramFacts = IdVector<SymbolId, SymbolFacts>;

// The address of the symbol plus the bits, or just the bits.
struct KnownValue {
    SymbolId symbol;
    int64_t bits = 0;
};

// What a load of a scalar gives, if the data never changes.
std::optional<KnownValue> read_constant(const SymbolFacts& facts, int64_t offset, Type type);

}  // namespace bc::ir
