// Runs the iterations of a loop on several threads. The threads start when first needed, so a small
// build pays nothing for them.
#pragma once

#include <cstddef>
#include <memory>

#include "support/function_ref.h"

namespace bc {

class ThreadPool {
public:
    // The caller counts as one of the workers.
    explicit ThreadPool(unsigned worker_count);
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;
    ~ThreadPool();

    unsigned worker_count() const { return worker_count_; }

    // Calls `task(index, worker)` for each index below `count`, and waits. The caller is worker 0,
    // and no two calls with one `worker` overlap, so it can index scratch memory. Indices are
    // handed out `grain` at a time, and a loop of at most one grain stays on the caller's thread.
    // If tasks throw, the exception of the lowest index is passed on.
    void for_each(size_t count, size_t grain, FunctionRef<void(size_t, unsigned)> task);

    // The same, but a worker first takes the indices whose data it made and may still have in its
    // cache: fetching from another core's can take longer than the task. Tasks must not throw.
    void for_each_at_home(size_t count, size_t grain, FunctionRef<unsigned(size_t)> home_of,
                          FunctionRef<void(size_t, unsigned)> task);

    // The number of cores that this process may use.
    static unsigned available_cores();

private:
    class Crew;

    unsigned worker_count_;
    std::unique_ptr<Crew> crew_;
};

}  // namespace bc
