// Room for deep recursion, which nested source code and long chains of declarations call for.
#pragma once

#include <pthread.h>

#include <functional>
#include <memory>

#include "support/function_ref.h"

namespace bc {

// A thread with a stack of hundreds of megabytes, of which only the part that is touched takes
// memory. Its destructor waits for it.
class LargeThread {
public:
    // `work` throws nothing.
    explicit LargeThread(std::function<void()> work);
    LargeThread(const LargeThread&) = delete;
    LargeThread& operator=(const LargeThread&) = delete;
    ~LargeThread();

    // A limit on address space or on threads may prevent it.
    bool has_started() const { return has_started_; }

private:
    std::function<void()> work_;
    pthread_t thread_ = {};
    bool has_started_ = false;
};

// Calls `work` on such a thread, or else on this one. Waits for it, and passes on what it throws.
// The thread itself takes a while longer to end, as the allocator tidies its heap: a caller that
// keeps the result does not wait for that.
std::unique_ptr<LargeThread> run_on_large_stack(FunctionRef<void()> work);

}  // namespace bc
