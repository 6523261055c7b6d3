#include "support/host_symbols.h"

#include <catch2/catch.hpp>
#include <cstdio>
#include <thread>

#include "support/error.h"

namespace bc {

TEST_CASE("the table has C's functions and variables") {
    CHECK(reinterpret_cast<size_t (*)(const char*)>(find_host_symbol("strlen"))("four") == 4);
    CHECK(reinterpret_cast<float (*)(float)>(find_host_symbol("sqrtf"))(9) == 3);
    CHECK(find_host_symbol("stdout") == static_cast<void*>(&stdout));
    CHECK(find_host_symbol("strle") == nullptr);
    CHECK(find_host_symbol("zzz") == nullptr);
}

TEST_CASE("each thread has its own copy of a thread-local variable") {
    static constexpr int initial = 7;
    static constexpr ThreadLocalDescriptor variable{sizeof initial, 64, &initial};
    static constexpr ThreadLocalDescriptor zeros{sizeof initial, 4, nullptr};
    const auto copy_of = reinterpret_cast<int* (*)(const ThreadLocalDescriptor*)>(
        find_host_symbol("__bc_thread_local"));
    ++*copy_of(&variable);
    int elsewhere = 0;
    std::thread([&] { elsewhere = *copy_of(&variable); }).join();
    CHECK(elsewhere == 7);
    CHECK(*copy_of(&variable) == 8);
    CHECK(*copy_of(&zeros) == 0);
    CHECK(reinterpret_cast<uintptr_t>(copy_of(&variable)) % 64 == 0);
}

TEST_CASE("other libraries are opened by name") {
    HostLibraries libraries;
    CHECK(libraries.find("j0") != nullptr);
    CHECK(libraries.find("adler32") == nullptr);
    libraries.open("libz.so.1");
    CHECK(libraries.find("adler32") != nullptr);
    CHECK_THROWS_AS(libraries.open("libnot-there.so"), Error);
}

}  // namespace bc
