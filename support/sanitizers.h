// Tells AddressSanitizer of the stacks that guarded calls run on. It would otherwise keep the marks
// that abandoned frames left there, and report the next call that reuses the memory.
#pragma once

#include <cstddef>

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define BC_ADDRESS_SANITIZER
#endif
#elif defined(__SANITIZE_ADDRESS__)
#define BC_ADDRESS_SANITIZER
#endif

#ifdef BC_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif

namespace bc {

// One trip to another stack and back.
class StackVisit {
public:
#ifdef BC_ADDRESS_SANITIZER
    void leave_for(void* bottom, size_t size) {
        __sanitizer_start_switch_fiber(&kept_, bottom, size);
    }
    void arrive() { __sanitizer_finish_switch_fiber(nullptr, &home_, &home_size_); }
    void go_home() {
        __asan_handle_no_return();
        __sanitizer_start_switch_fiber(nullptr, home_, home_size_);
    }
    void arrive_home() { __sanitizer_finish_switch_fiber(kept_, nullptr, nullptr); }

private:
    void* kept_ = nullptr;
    const void* home_ = nullptr;
    size_t home_size_ = 0;
#else
    void leave_for(void* /*bottom*/, size_t /*size*/) {}
    void arrive() {}
    void go_home() {}
    void arrive_home() {}
#endif
};

}  // namespace bc
