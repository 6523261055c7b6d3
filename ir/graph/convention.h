// How a target's C convention takes a signature apart. The builder asks, so the graph holds only
// the scalar parts that really travel.
#pragma once

#include <cstdint>
#include <vector>

#include "ir/graph/signature.h"

namespace bc::ir {

enum class PartKind : uint8_t {
    scalar,          // The parameter or result itself.
    piece,           // `size` bytes of an aggregate, from `offset`.
    stack_copy,      // An aggregate copied to the stack. The part's value is its address.
    reference,       // The address of a copy that the caller makes.
    result_address,  // Where the aggregate result goes. Some conventions also return it.
};

constexpr uint8_t on_stack = UINT8_MAX;

struct Part {
    PartKind kind = PartKind::scalar;
    Type type = Type::i64;      // The builder extends a narrower scalar to this, by its sign.
    uint8_t reg = on_stack;     // The back end's number for the register.
    uint32_t parameter = 0;     // Its index in the signature. One parameter may travel twice.
    uint32_t offset = 0;        // Of a piece.
    uint32_t size = 0;          // Of a piece or a stack copy.
    uint32_t stack_offset = 0;  // From the stack pointer at the call.

    friend bool operator==(const Part&, const Part&) = default;
};

// The parts are in a list that many calls share: first the arguments, then the results.
struct CallLayout {
    uint32_t first_part = 0;
    uint32_t argument_count = 0;
    uint32_t result_count = 0;
    uint32_t stack_size = 0;
    bool is_variadic = false;

    friend bool operator==(const CallLayout&, const CallLayout&) = default;
};

class Convention {
public:
    virtual ~Convention() = default;

    // Appends the signature's parts to `parts`, those of one parameter next to each other.
    virtual CallLayout lay_out(const Signature& signature, std::vector<Part>& parts) const = 0;
};

}  // namespace bc::ir
