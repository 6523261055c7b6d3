// macOS: libSystem and frameworks, and Mach-O executables and dylibs.
#pragma once

#include "linker/platform.h"

namespace bc::linker::macho {

constexpr std::string_view system_library = "/usr/lib/libSystem.B.dylib";
constexpr std::string_view entry_name = "__bc_start";

const Platform& platform();

}  // namespace bc::linker::macho
