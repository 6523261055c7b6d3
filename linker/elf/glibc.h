// What bc knows of glibc without reading it, for machines that lack the target's.
#pragma once

#include <string_view>

#include "objfile/library.h"

namespace bc::linker::elf {

std::string_view loader_path(Arch arch);

// Any symbol is taken to be in the C library or the maths library.
objfile::Import assumed_glibc_symbol(std::string_view symbol, Arch arch);

}  // namespace bc::linker::elf
