#include <mimalloc.h>

#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "driver/session.h"
#include "support/huge_pages.h"

namespace {

// The C library has allocated already, so this thread needs a new heap to get any of them.
void put_heap_on_huge_pages() {
#if !defined(BC_SANITIZED) && MI_MALLOC_VERSION >= 209
    constexpr size_t heap_size = size_t{128} << 30;
    constexpr size_t segment_alignment = size_t{64} << 20;
    const std::span<std::byte> heap = bc::reserve_huge_pages(heap_size, segment_alignment);
    mi_arena_id_t arena = 0;
    if (!heap.empty() &&
        mi_manage_os_memory_ex(heap.data(), heap.size(), /*is_committed=*/true, /*is_large=*/false,
                               /*is_zero=*/true, /*numa_node=*/-1, /*exclusive=*/false, &arena)) {
        mi_heap_set_default(mi_heap_new_in_arena(arena));
    }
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
