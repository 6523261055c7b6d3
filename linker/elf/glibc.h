// What bc knows of glibc without reading it, for machines that lack the target's.
#pragma once

#include <memory>
#include <string_view>

#include "objfile/library.h"

namespace bc::linker::elf {

std::string_view loader_path(Arch arch);

// Any symbol is taken to be in the C library or the maths library.
objfile::Import assumed_glibc_symbol(std::string_view symbol, Arch arch);

// It offers no symbol, but is loaded with the program.
std::unique_ptr<objfile::SharedLibrary> unread_maths_library();

}  // namespace bc::linker::elf
