// Memory that the system backs with huge pages where it can. A compiler touches most of its memory
// just once, so with 4 KiB pages a large share of its time would go to page faults.
#pragma once

#include <cstddef>
#include <span>

namespace bc {

// Zeroed address space that is never given back, and takes memory only as it is touched. Empty if
// the system has no huge pages, or limits address space.
std::span<std::byte> reserve_huge_pages(size_t size, size_t alignment);

}  // namespace bc
