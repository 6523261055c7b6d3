// Asks about addresses of this process that may be wild, without touching them.
#pragma once

#include <cstddef>

namespace bc {

bool can_read(const void* memory, size_t size);

// Whether it is in bc's own code or static data.
bool is_in_own_executable(const void* address);

}  // namespace bc
