#include <mimalloc.h>

#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "driver/session.h"
#include "support/huge_pages.h"

namespace {

// Beyond this much, mimalloc asks the system as usual.
void put_heap_on_huge_pages() {
#ifndef BC_SANITIZED
    constexpr size_t heap_size = size_t{16} << 30;
    constexpr size_t segment_alignment = size_t{64} << 20;
    const std::span<std::byte> heap = bc::reserve_huge_pages(heap_size, segment_alignment);
    if (heap.empty()) return;
    mi_manage_os_memory(heap.data(), heap.size(), /*is_committed=*/true, /*is_large=*/false,
                        /*is_zero=*/true, /*numa_node=*/-1);
#endif
}

}  // namespace

int main(int argc, char** argv) {
    put_heap_on_huge_pages();
    const std::vector<std::string> words(argv, argv + argc);
    bc::driver::Session session;
    const int status = session.run(words);
    // Leaving at once spares the time to take the session apart.
    std::fflush(nullptr);
    std::_Exit(status);
}
