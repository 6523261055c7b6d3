// A mutex for sections of a few microseconds at most. Putting a thread to sleep and waking it takes
// far longer than such a wait.
#pragma once

#include <atomic>
#include <thread>

namespace bc {

class BriefMutex {
public:
    void lock() {
        constexpr unsigned tries_before_yielding = 4096;
        for (unsigned tries = 0; is_held_.exchange(true, std::memory_order_acquire);) {
            while (is_held_.load(std::memory_order_relaxed)) {
                if (++tries > tries_before_yielding) std::this_thread::yield();
            }
        }
    }
    void unlock() { is_held_.store(false, std::memory_order_release); }

private:
    std::atomic<bool> is_held_ = false;
};

}  // namespace bc
