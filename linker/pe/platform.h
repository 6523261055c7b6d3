// Windows: msvcrt.dll and the system's DLLs, and PE executables and DLLs.
#pragma once

#include "linker/platform.h"

namespace bc::linker::pe {

const Platform& platform();

}  // namespace bc::linker::pe
