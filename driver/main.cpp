#include <mimalloc.h>

#include <cstdio>
#include <cstdlib>
#include <new>
#include <string>
#include <vector>

#include "driver/session.h"
#include "support/huge_pages.h"

#if !defined(BC_SANITIZED)

// Only `new` goes to mimalloc. BL code that runs in this process keeps the C library's `malloc`, so
// a double free ends as it does in an executable, and harms none of the compiler's memory.
void* operator new(size_t size) {
    if (void* memory = mi_malloc(size)) return memory;
    throw std::bad_alloc();
}

void* operator new(size_t size, std::align_val_t alignment) {
    if (void* memory = mi_malloc_aligned(size, static_cast<size_t>(alignment))) return memory;
    throw std::bad_alloc();
}

void operator delete(void* memory) noexcept {
    mi_free(memory);
}

void operator delete(void* memory, size_t /*size*/) noexcept {
    mi_free(memory);
}

void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
    mi_free(memory);
}

#endif

namespace {

// The first heap has its memory already, so this thread needs a new one to get any of them.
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
