// Encodes the machine IR's addresses, with more instructions where one cannot reach.
#pragma once

#include "backend-arm64/assembler.h"
#include "ir/machine/frame.h"

namespace bc::arm64 {

class MemoryEncoder {
public:
    MemoryEncoder(Assembler& assembler, const Frame& frame)
        : assembler_(assembler), frame_(frame) {}

    void address(const Instruction& instruction);
    // A load or a store.
    void access(const Instruction& instruction);
    // Encodes two neighbouring loads, or stores, as one instruction if there is one for them.
    bool access_pair(const Instruction& first, const Instruction& second);

private:
    struct Place {
        Reg base;  // None for a symbol.
        int64_t offset = 0;
    };

    Place place_of(const Instruction& instruction) const;
    asmjit::a64::Mem reach(const Instruction& instruction, bool& is_unscaled);

    Assembler& assembler_;
    const Frame& frame_;
};

}  // namespace bc::arm64
