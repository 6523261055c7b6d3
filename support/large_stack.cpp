#include "support/large_stack.h"

#include <sched.h>

#include <cstddef>
#include <exception>
#include <memory>
#include <utility>

#include "support/stack.h"

namespace bc {
namespace {

constexpr size_t wanted_size = size_t{1} << 30;
constexpr size_t least_size = size_t{16} << 20;

void* call(void* work) {
    (*static_cast<std::function<void()>*>(work))();
    return nullptr;
}

// Linux tends to queue a new thread behind its maker, and to move it only milliseconds later.
class OtherCores {
public:
    explicit OtherCores(pthread_attr_t& attributes) {
        const int current = sched_getcpu();
        if (current < 0 || sched_getaffinity(0, sizeof allowed_, &allowed_) != 0) return;
        cpu_set_t others = allowed_;
        CPU_CLR(current, &others);
        is_limited_ = CPU_COUNT(&others) > 0 &&
                      pthread_attr_setaffinity_np(&attributes, sizeof others, &others) == 0;
    }

    void release(pthread_t thread) const {
        if (is_limited_) pthread_setaffinity_np(thread, sizeof allowed_, &allowed_);
    }

private:
    cpu_set_t allowed_ = {};
    bool is_limited_ = false;
};

std::unique_ptr<Stack> make_large_stack(size_t size = wanted_size) {
    try {
        return std::make_unique<Stack>(size);
    } catch (const std::bad_alloc&) {
        return size / 4 < least_size ? nullptr : make_large_stack(size / 4);
    }
}

}  // namespace

LargeThread::LargeThread(std::function<void()> work) : work_(std::move(work)) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    const OtherCores cores(attributes);
    for (size_t size = wanted_size; size >= least_size && !has_started_; size /= 4) {
        pthread_attr_setstacksize(&attributes, size);
        has_started_ = pthread_create(&thread_, &attributes, call, &work_) == 0;
    }
    if (has_started_) cores.release(thread_);
    pthread_attr_destroy(&attributes);
}

LargeThread::~LargeThread() {
    if (has_started_) pthread_join(thread_, nullptr);
}

void run_on_large_stack(FunctionRef<void()> work) {
    const std::unique_ptr<Stack> stack = make_large_stack();
    if (!stack) return work();
    std::exception_ptr failure;
    std::function<void()> attempt = [&] {
        try {
            work();
        } catch (const std::exception&) {
            failure = std::current_exception();
        }
    };
    StackVisit().run(*stack, [](void* argument) { call(argument); }, &attempt);
    if (failure) std::rethrow_exception(failure);
}

}  // namespace bc
