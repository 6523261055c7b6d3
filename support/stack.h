// Stacks that a thread can switch to, for deep recursion and for generated code.
#pragma once

#include <csetjmp>
#include <csignal>
#include <cstddef>
#include <cstdint>

namespace bc {

// Only the part that is touched takes memory. Nothing is mapped just below it.
class Stack {
public:
    // Throws std::bad_alloc if the system refuses.
    explicit Stack(size_t size);
    Stack(const Stack&) = delete;
    Stack& operator=(const Stack&) = delete;
    ~Stack();

    stack_t extent() const { return {.ss_sp = base_, .ss_flags = 0, .ss_size = size_}; }
    uintptr_t bottom() const { return reinterpret_cast<uintptr_t>(base_); }
    uintptr_t top() const { return bottom() + size_; }
    bool guards(uintptr_t address) const { return bottom() - address - 1 < guard_size; }

private:
    static constexpr size_t guard_size = size_t{16} << 20;
    char* base_ = nullptr;
    size_t size_;
};

// One trip to another stack and back. It keeps the sanitizers informed.
class StackVisit {
public:
    // Calls `function(argument)` there, and returns when that returns or calls `leave`. No
    // exception may come out of it.
    void run(const Stack& stack, void (*function)(void*), void* argument);
    // From any depth, or from a signal handler. It runs no destructors.
    [[noreturn]] void leave();

private:
    static void arrive(unsigned high, unsigned low) noexcept;

    void (*function_)(void*) = nullptr;
    void* argument_ = nullptr;
    sigjmp_buf home_;
    const void* home_bottom_ = nullptr;
    size_t home_size_ = 0;
};

}  // namespace bc
