// What a back end supplies. Each worker has an instance of its own.
#pragma once

#include <string>

#include "ir/graph/convention.h"
#include "ir/graph/target_traits.h"
#include "ir/machine/code.h"
#include "ir/machine/frame.h"
#include "ir/machine/function.h"
#include "support/frame_step.h"
#include "support/target.h"

namespace bc::ir::machine {

class Selection;

struct Settings {
    Target target;
    bool optimize = false;
    bool for_size = false;
    bool keep_frame_pointer = true;
    bool has_avx2 = false;  // And the rest of x86-64-v3.
    bool shared_library = false;
    bool verify = false;
    bool keep_listing = false;  // `disassemble` will be called.
};

class Backend : public TargetTraits {
public:
    virtual const Convention& convention() const = 0;
    virtual const RegisterFile& registers() const = 0;

    // Emits the instructions for a node of a kind that `Selection` does not handle itself.
    virtual void select(Selection& selection, NodeId id) const = 0;
    // Appends a function whose registers are allocated.
    virtual Extent encode(const Function& function, Code& code) = 0;
    // These two are of the function that was encoded last.
    virtual const Frame& frame() const = 0;
    virtual std::span<const FrameStep> frame_steps() const = 0;
    // One line for each instruction of the function that was encoded last, for `--emit-asm`.
    virtual std::string disassemble(const Code& code, Extent extent,
                                    const Module& module) const = 0;
};

}  // namespace bc::ir::machine
