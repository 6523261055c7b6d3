// The code and data that a C toolchain would link from its static runtime.
#pragma once

#include <string_view>
#include <vector>

#include "linker/layout.h"

namespace bc::linker::pe {

constexpr std::string_view entry_name = "__bc_start";
constexpr std::string_view tls_directory_name = "_tls_used";

// The loader copies the block for each thread, and writes the module's number to `*index`.
struct TlsDirectory {
    uint64_t block_start;
    uint64_t block_end;
    uint64_t index;
    uint64_t callbacks;
    uint32_t zeros_after_block;
    uint32_t alignment_flags;
};

// It runs the constructors, then `main` or `DllMain`, and at the end the destructors.
objfile::Object entry_point(const Options& options);
objfile::Object default_dll_main(Target target);

std::vector<objfile::Object> spare_routines(Target target);

// The bounds of sections, which that code needs.
bool provides(std::string_view symbol, const Program& program);
uint64_t provided_address(std::string_view symbol, const Layout& layout, uint64_t base);

}  // namespace bc::linker::pe
