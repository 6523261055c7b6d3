// The code and data that a C toolchain would link from its static runtime.
#pragma once

#include <string_view>
#include <vector>

#include "linker/layout.h"

namespace bc::linker::pe {

constexpr std::string_view entry_name = "__bc_start";
constexpr std::string_view tls_directory_name = "_tls_used";

// It runs the constructors, and in an executable calls `main` and exits.
objfile::Object entry_point(const Options& options);

std::vector<objfile::Object> spare_routines(Target target);

// The bounds of sections, which that code needs.
bool provides(std::string_view symbol, const Program& program);
uint64_t provided_address(std::string_view symbol, const Layout& layout, uint64_t base);

}  // namespace bc::linker::pe
