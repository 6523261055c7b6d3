#include "support/thread_pool.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <span>
#include <vector>

#include "support/brief_mutex.h"
#include "support/guarded_call.h"
#include "support/large_stack.h"
#include "support/process.h"

namespace bc {
namespace {

// Waking a thread that sleeps takes longer than most gaps between loops, so it first waits awake.
void spin_until(FunctionRef<bool()> is_over) {
    constexpr uint64_t longest_nanoseconds = 300'000;
    const uint64_t start = monotonic_nanoseconds();
    while (!is_over() && monotonic_nanoseconds() - start < longest_nanoseconds) continue;
}

class Loop {
public:
    Loop(size_t count, size_t grain, FunctionRef<void(size_t, unsigned)> task)
        : count_(count), grain_(grain), task_(task) {}

    void work(unsigned worker) {
        const GuardedSeries calls_of_tasks;
        for (size_t first = next_.fetch_add(grain_); first < count_;
             first = next_.fetch_add(grain_)) {
            const size_t end = std::min(first + grain_, count_);
            for (size_t index = first; index < end; ++index) run(index, worker);
        }
    }

    void rethrow_failure() const {
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    void run(size_t index, unsigned worker) {
        try {
            task_(index, worker);
        } catch (...) {
            const std::scoped_lock lock(mutex_);
            if (failure_ && failed_index_ < index) return;
            failure_ = std::current_exception();
            failed_index_ = index;
        }
    }

    size_t count_;
    size_t grain_;
    FunctionRef<void(size_t, unsigned)> task_;
    std::atomic<size_t> next_ = 0;
    std::mutex mutex_;
    std::exception_ptr failure_;
    size_t failed_index_ = 0;
};

// Its owner takes from the front and others from the back, so that each gets neighbours.
class alignas(64) Queue {
public:
    void add(size_t index) {
        indices_.push_back(index);
        left_ = indices_;
    }

    std::span<const size_t> take(size_t most, bool is_owner) {
        const std::scoped_lock lock(mutex_);
        const size_t count = std::min(most, left_.size());
        const std::span<const size_t> part = is_owner ? left_.first(count) : left_.last(count);
        left_ = left_.subspan(is_owner ? count : 0, left_.size() - count);
        return part;
    }

private:
    std::vector<size_t> indices_;
    BriefMutex mutex_;
    std::span<const size_t> left_;
};

}  // namespace

// The workers other than the caller. One that wakes late finds the loop gone, and is not waited
// for.
class ThreadPool::Crew {
public:
    explicit Crew(unsigned worker_count) {
        for (unsigned worker = 1; worker < worker_count; ++worker) {
            threads_.emplace_back([this, worker] { serve(worker); });
        }
    }
    Crew(const Crew&) = delete;
    Crew& operator=(const Crew&) = delete;

    ~Crew() {
        {
            const std::scoped_lock lock(mutex_);
            stopping_ = true;
        }
        posted_.notify_all();
    }

    void run(Loop& loop) {
        {
            const std::scoped_lock lock(mutex_);
            loop_ = &loop;
            ++loops_posted_;
        }
        posted_.notify_all();
        loop.work(0);
        spin_until([this] { return busy_ == 0; });
        std::unique_lock lock(mutex_);
        loop_ = nullptr;
        finished_.wait(lock, [this] { return busy_ == 0; });
    }

private:
    void serve(unsigned worker) {
        size_t loops_seen = 0;
        std::unique_lock lock(mutex_);
        while (true) {
            posted_.wait(lock, [&] { return stopping_ || loops_posted_ != loops_seen; });
            if (stopping_) return;
            loops_seen = loops_posted_;
            Loop* loop = loop_;
            if (!loop) continue;
            ++busy_;
            lock.unlock();
            loop->work(worker);
            lock.lock();
            if (--busy_ == 0) finished_.notify_one();
            lock.unlock();
            spin_until([&] { return loops_posted_ != loops_seen; });
            lock.lock();
        }
    }

    std::mutex mutex_;
    std::condition_variable posted_;
    std::condition_variable finished_;
    Loop* loop_ = nullptr;
    std::atomic<size_t> loops_posted_ = 0;
    std::atomic<unsigned> busy_ = 0;
    bool stopping_ = false;
    std::deque<LargeThread> threads_;  // Last, so that they end before the rest does.
};

ThreadPool::ThreadPool(unsigned worker_count) : worker_count_(std::max(worker_count, 1U)) {}

ThreadPool::~ThreadPool() = default;

void ThreadPool::for_each(size_t count, size_t grain, FunctionRef<void(size_t, unsigned)> task) {
    if (worker_count_ == 1 || count <= grain) {
        for (size_t index = 0; index < count; ++index) task(index, 0);
        return;
    }
    if (!crew_) crew_ = std::make_unique<Crew>(worker_count_);
    Loop loop(count, grain, task);
    crew_->run(loop);
    loop.rethrow_failure();
}

void ThreadPool::for_each_at_home(size_t count, size_t grain, FunctionRef<unsigned(size_t)> home_of,
                                  FunctionRef<void(size_t, unsigned)> task) {
    std::vector<Queue> queues(worker_count_);
    for (size_t index = 0; index < count; ++index) queues[home_of(index)].add(index);
    for_each(count > grain ? worker_count_ : 1, 1, [&](size_t, unsigned worker) {
        for (unsigned step = 0; step < worker_count_; ++step) {
            Queue& queue = queues[(worker + step) % worker_count_];
            for (auto part = queue.take(grain, step == 0); !part.empty();
                 part = queue.take(grain, step == 0)) {
                for (const size_t index : part) task(index, worker);
            }
        }
    });
}

unsigned ThreadPool::available_cores() {
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0) return 1;
    return static_cast<unsigned>(CPU_COUNT(&cores));
}

}  // namespace bc
