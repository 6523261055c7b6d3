#include "support/huge_pages.h"

#include <sys/mman.h>
#include <sys/resource.h>

#include <cstdint>

#include "support/bits.h"

namespace bc {

std::span<std::byte> reserve_huge_pages(size_t size, size_t alignment) {
    rlimit address_space = {};
    if (getrlimit(RLIMIT_AS, &address_space) != 0 || address_space.rlim_cur != RLIM_INFINITY)
        return {};
    const size_t padded = size + alignment;
    void* mapping = mmap(nullptr, padded, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED) return {};
    if (madvise(mapping, padded, MADV_HUGEPAGE) != 0) {
        munmap(mapping, padded);
        return {};
    }
    return {reinterpret_cast<std::byte*>(align_up(reinterpret_cast<uintptr_t>(mapping), alignment)),
            size};
}

}  // namespace bc
