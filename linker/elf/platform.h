// Linux: glibc, and ELF executables and shared libraries.
#pragma once

#include "linker/platform.h"

namespace bc::linker::elf {

const Platform& platform();

}  // namespace bc::linker::elf
