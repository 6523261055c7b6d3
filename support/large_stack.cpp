#include "support/large_stack.h"

#include <cstddef>
#include <exception>
#include <future>
#include <utility>

namespace bc {
namespace {

constexpr size_t wanted_size = size_t{1} << 30;
constexpr size_t least_size = size_t{16} << 20;

void* call(void* work) {
    (*static_cast<std::function<void()>*>(work))();
    return nullptr;
}

}  // namespace

LargeThread::LargeThread(std::function<void()> work) : work_(std::move(work)) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    for (size_t size = wanted_size; size >= least_size && !has_started_; size /= 4) {
        pthread_attr_setstacksize(&attributes, size);
        has_started_ = pthread_create(&thread_, &attributes, call, &work_) == 0;
    }
    pthread_attr_destroy(&attributes);
}

LargeThread::~LargeThread() {
    if (has_started_) pthread_join(thread_, nullptr);
}

std::unique_ptr<LargeThread> run_on_large_stack(FunctionRef<void()> work) {
    const auto done = std::make_shared<std::promise<void>>();
    auto thread = std::make_unique<LargeThread>([work, done] {
        try {
            work();
            done->set_value();
        } catch (const std::exception&) {
            done->set_exception(std::current_exception());
        }
    });
    thread->has_started() ? done->get_future().get() : work();
    return thread;
}

}  // namespace bc
