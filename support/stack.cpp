#include "support/stack.h"

#include <sys/mman.h>
#include <ucontext.h>

#include <new>

// Null unless AddressSanitizer is linked in. Without them it would keep the marks of abandoned
// frames, and report the next call that reuses their memory.
[[gnu::weak]] void announce_switch(void** kept, const void* bottom,
                                   size_t size) asm("__sanitizer_start_switch_fiber");
[[gnu::weak]] void confirm_switch(void* kept, const void** old_bottom,
                                  size_t* old_size) asm("__sanitizer_finish_switch_fiber");
[[gnu::weak]] void forget_frames() asm("__asan_handle_no_return");

namespace bc {

Stack::Stack(size_t size) : size_(size) {
    void* start = mmap(nullptr, guard_size + size, PROT_NONE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (start == MAP_FAILED) throw std::bad_alloc();
    base_ = static_cast<char*>(start) + guard_size;
    if (mprotect(base_, size, PROT_READ | PROT_WRITE) == 0) return;
    munmap(start, guard_size + size);
    throw std::bad_alloc();
}

Stack::~Stack() {
    munmap(base_ - guard_size, guard_size + size_);
}

void StackVisit::run(const Stack& stack, void (*function)(void*), void* argument) {
    function_ = function;
    argument_ = argument;
    ucontext_t context;
    getcontext(&context);
    context.uc_stack = stack.extent();
    context.uc_link = nullptr;
    // It passes only ints.
    const auto self = reinterpret_cast<uintptr_t>(this);
    makecontext(&context, reinterpret_cast<void (*)()>(arrive), 2,
                static_cast<unsigned>(self >> 32), static_cast<unsigned>(self));
    void* kept = nullptr;
    if (sigsetjmp(home_, 0) == 0) {
        if (announce_switch)
            announce_switch(&kept, context.uc_stack.ss_sp, context.uc_stack.ss_size);
        setcontext(&context);
    }
    if (confirm_switch) confirm_switch(kept, nullptr, nullptr);
}

void StackVisit::arrive(unsigned high, unsigned low) noexcept {
    auto& visit = *reinterpret_cast<StackVisit*>(uintptr_t{high} << 32 | low);
    if (confirm_switch) confirm_switch(nullptr, &visit.home_bottom_, &visit.home_size_);
    visit.function_(visit.argument_);
    visit.leave();
}

void StackVisit::leave() {
    if (forget_frames) forget_frames();
    if (announce_switch) announce_switch(nullptr, home_bottom_, home_size_);
    siglongjmp(home_, 1);
}

}  // namespace bc
