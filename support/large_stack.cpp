#include "support/large_stack.h"

#include <pthread.h>

#include <cstddef>
#include <exception>

namespace bc {
namespace {

constexpr size_t wanted_size = size_t{1} << 30;
constexpr size_t usual_size = size_t{8} << 20;

struct Job {
    FunctionRef<void()> work;
    std::exception_ptr failure;
};

void* do_job(void* argument) {
    Job& job = *static_cast<Job*>(argument);
    try {
        job.work();
    } catch (const std::exception&) {
        job.failure = std::current_exception();
    }
    return nullptr;
}

bool try_on_stack(Job& job, size_t size) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, size);
    pthread_t thread{};
    const bool has_started = pthread_create(&thread, &attributes, do_job, &job) == 0;
    pthread_attr_destroy(&attributes);
    if (has_started) pthread_join(thread, nullptr);
    return has_started;
}

}  // namespace

void run_on_large_stack(FunctionRef<void()> work) {
    Job job{work, nullptr};
    // A limit on address space or on threads may leave less, or only the caller's stack.
    size_t size = wanted_size;
    while (size > usual_size && !try_on_stack(job, size)) size /= 4;
    if (size <= usual_size) do_job(&job);
    if (job.failure) std::rethrow_exception(job.failure);
}

}  // namespace bc
