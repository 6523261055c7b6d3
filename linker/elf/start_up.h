// The code that a C toolchain would link from crt1.o, crti.o and libc_nonshared.a.
#pragma once

#include <string_view>
#include <vector>

#include "objfile/object.h"

namespace bc::linker::elf {

// Defines `_start`, which has the C library call `main`.
objfile::Object entry_point(Target target, std::string_view main);

// Functions that the C library expects each program to have, or leaves to it.
std::vector<objfile::Object> spare_routines(Target target, bool is_static);

}  // namespace bc::linker::elf
