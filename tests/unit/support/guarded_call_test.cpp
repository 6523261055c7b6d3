#include "support/guarded_call.h"

#include <unistd.h>

#include <catch2/catch.hpp>
#include <csignal>
#include <cstdlib>
#include <thread>

namespace bc {
namespace {

template <typename Function>
std::optional<Fault> guarded(Function function, GuardLimits limits = {}) {
    return guarded_call([](void* it) { (*static_cast<Function*>(it))(); }, &function, limits);
}

[[gnu::noinline]] int recurse(const volatile int* depth) {
    const volatile int next = *depth + 1;
    return next < 0 ? 0 : recurse(&next) + next;
}

__attribute__((noinline, no_sanitize("undefined", "address"))) int read_at(uintptr_t address) {
    return *reinterpret_cast<const volatile int*>(address);
}

[[gnu::noinline]] void give_up(uintptr_t& return_address) {
    return_address = reinterpret_cast<uintptr_t>(__builtin_return_address(0));
    abandon_guarded_call();
}

void spin() {
    for (volatile bool forever = true; forever;) continue;
}

}  // namespace

TEST_CASE("a guarded call that returns has no fault") {
    bool was_guarded = false;
    CHECK_FALSE(guarded([&] { was_guarded = in_guarded_call(); }));
    CHECK(was_guarded);
    CHECK_FALSE(in_guarded_call());
}

TEST_CASE("a bad address is reported with the place that used it") {
    const Fault fault = guarded([] { read_at(24); }).value();
    CHECK(fault.kind == FaultKind::bad_address);
    CHECK(fault.address == 24);
    CHECK(fault.pc - reinterpret_cast<uintptr_t>(read_at) < 64);
}

TEST_CASE("each signal has its kind of fault, however often it comes") {
    for (int round = 0; round < 2; ++round) {
        CHECK(guarded([] { std::raise(SIGFPE); }).value().kind == FaultKind::arithmetic);
        CHECK(guarded([] { std::raise(SIGILL); }).value().kind == FaultKind::illegal_instruction);
        CHECK(guarded([] { std::raise(SIGTRAP); }).value().kind == FaultKind::breakpoint);
        CHECK(guarded([] { std::abort(); }).value().kind == FaultKind::aborted);
    }
}

TEST_CASE("runaway recursion is a stack overflow, on any thread") {
    std::optional<Fault> fault;
    const int depth = 0;
    std::thread([&] { fault = guarded([&] { recurse(&depth); }, {.stack_size = 1 << 20}); }).join();
    CHECK(fault.value().kind == FaultKind::stack_overflow);
    CHECK(fault.value().return_addresses.size() == 256);
}

TEST_CASE("abandoning ends only the innermost call, and tells the way there") {
    uintptr_t return_address = 0;
    std::optional<Fault> inner;
    CHECK_FALSE(guarded([&] { inner = guarded([&] { give_up(return_address); }); }));
    CHECK(inner.value().kind == FaultKind::abandoned);
    CHECK(inner.value().return_addresses.at(1) == return_address);
}

TEST_CASE("a time limit ends a loop, also after an inner call with its own") {
    const auto after_inner_call = [] {
        guarded([] {}, {.milliseconds = 60'000});
        spin();
    };
    CHECK(guarded(after_inner_call, {.milliseconds = 5}).value().kind == FaultKind::timed_out);
    CHECK(guarded([] { sleep(60); }, {.milliseconds = 5}).value().kind == FaultKind::timed_out);
}

TEST_CASE("a series keeps the handlers between its calls, and then gives them back") {
    const auto handler = [] {
        struct sigaction current{};
        sigaction(SIGFPE, nullptr, &current);
        return current.sa_handler;
    };
    const auto before = handler();
    {
        const GuardedSeries series;
        CHECK_FALSE(guarded([] {}));
        CHECK(handler() != before);
        CHECK(guarded([] { std::raise(SIGFPE); }).value().kind == FaultKind::arithmetic);
    }
    CHECK(handler() == before);
}

TEST_CASE("a paused call is not cut short") {
    bool finished = false;
    const auto paused_then_spinning = [&] {
        {
            const GuardPause pause;
            std::this_thread::sleep_for(std::chrono::milliseconds(400));
            finished = true;
        }
        spin();
    };
    CHECK(guarded(paused_then_spinning, {.milliseconds = 300}).value().kind ==
          FaultKind::timed_out);
    CHECK(finished);
}

}  // namespace bc
