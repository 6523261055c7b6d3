// The C calling convention of AArch64, and Apple's variant of it.
#pragma once

#include "backend-arm64/registers.h"
#include "ir/graph/convention.h"

namespace bc::arm64 {

// Apple packs arguments on the stack, and puts all the variadic ones there.
class Aapcs final : public Convention {
public:
    explicit Aapcs(bool is_apple) : is_apple_(is_apple) {}

    CallLayout lay_out(const Signature& signature, std::vector<Part>& parts) const override;

private:
    bool is_apple_;
};

// x18 belongs to the system, and x29 is only ever the frame pointer.
inline constexpr RegisterFile aapcs_registers = {
    .allocatable =
        RegSet::from(x(0), x(15)) | RegSet::from(x(19), x(28)) | RegSet::from(v(0), v(30)),
    .callee_saved = RegSet::from(x(19), x(28)) | RegSet::from(v(8), v(15)),
    .frame_pointer = frame_pointer,
    .scratch = {scratch, v(31)},
    .integer_arguments = {x(0), x(1), x(2)},
    .integer_result = x(0),
};

}  // namespace bc::arm64
