// The text of the instructions, for `--emit-asm`. It is noted as they are encoded.
#pragma once

#include <string>
#include <vector>

#include "ir/machine/code.h"

namespace bc::arm64 {

class Listing {
public:
    void clear() { lines_.clear(); }
    // For the next instruction. "{}" stands for its symbol.
    void add(std::string line) { lines_.push_back(std::move(line)); }
    // Ends the line of a branch with the offset of its target.
    void set_target(uint32_t offset, uint32_t target);

    std::string text(const ir::machine::Code& code, ir::machine::Extent extent,
                     const ir::Module& module) const;

private:
    std::vector<std::string> lines_;
};

}  // namespace bc::arm64
