#include "support/memory_probe.h"

#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>

// The linker's names for the bounds of this program.
extern const char executable_start asm("__executable_start");
extern const char executable_end asm("_end");

namespace bc {

// The system reads the set of signals before it finds that the request makes no sense.
bool can_read(const void* memory, size_t size) {
    constexpr uintptr_t page_size = 4096;
    constexpr int no_request = -1;
    const auto start = reinterpret_cast<uintptr_t>(memory);
    if (start < page_size || start + size < start) return false;
    for (uintptr_t page = start & ~(page_size - 1); page < start + size; page += page_size) {
        if (syscall(SYS_rt_sigprocmask, no_request, page, nullptr, sizeof(uint64_t)) != 0 &&
            errno == EFAULT)
            return false;
    }
    return true;
}

bool is_in_own_executable(const void* address) {
    const auto number = reinterpret_cast<uintptr_t>(address);
    return number >= reinterpret_cast<uintptr_t>(&executable_start) &&
           number < reinterpret_cast<uintptr_t>(&executable_end);
}

}  // namespace bc
