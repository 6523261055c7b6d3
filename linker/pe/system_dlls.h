// Which of Windows' DLLs holds each function, so that no import library is needed.
#pragma once

#include <memory>
#include <string_view>

#include "linker/provider.h"

namespace bc::linker::pe {

std::unique_ptr<Provider> system_dlls();

// `name` is in lower case, without ".dll".
bool is_system_dll(std::string_view name);

// A name that starts with a capital is taken to be in kernel32.dll, any other in msvcrt.dll.
objfile::Import assumed_system_symbol(std::string_view symbol);

}  // namespace bc::linker::pe
