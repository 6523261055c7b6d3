// Room for deep recursion, which nested source code and long chains of declarations call for.
#pragma once

#include <pthread.h>

#include <functional>

#include "support/function_ref.h"

namespace bc {

// A thread with a stack of hundreds of megabytes, of which only the part that is touched takes
// memory. Its destructor waits for it.
class LargeThread {
public:
    // `work` throws nothing. A limit on address space or on threads may keep it from being called.
    explicit LargeThread(std::function<void()> work);
    LargeThread(const LargeThread&) = delete;
    LargeThread& operator=(const LargeThread&) = delete;
    ~LargeThread();

private:
    std::function<void()> work_;
    pthread_t thread_ = {};
    bool has_started_ = false;
};

// Calls `work` on such a stack, without leaving this thread, and passes on what it throws.
void run_on_large_stack(FunctionRef<void()> work);

}  // namespace bc
