#include "linker/linker.h"

#include <array>
#include <catch2/catch.hpp>

#include "linker/elf/glibc.h"
#include "linker/routine.h"
#include "support/process.h"

namespace bc::linker {
namespace {

using objfile::Object;

Object forwarding_to(std::string_view callee, std::string_view name = "main") {
    Object object = Routine(host_target(), name).jump(callee).finish();
    object.name = "part.o";
    object.symbols.begin()->weak = false;
    return object;
}

ByteBuffer link_all(std::initializer_list<const Object*> objects) {
    ThreadPool pool(1);
    return link({.target = host_target()}, objects, pool);
}

}  // namespace

TEST_CASE("an executable runs from memory, and calls the C library") {
    const Object main = forwarding_to("abs");
    const std::array<std::string, 3> arguments = {"program", "a", "b"};
    CHECK(run_image(link_all({&main}).bytes(), arguments) == 3);
}

TEST_CASE("an undefined symbol is reported with its user, unless nothing uses it") {
    Object main = forwarding_to("misspelled");
    main.symbols.add({.name = "unused"});
    CHECK_THROWS_WITH(link_all({&main}),
                      "Undefined symbol 'misspelled', used by 'main' in part.o.");
}

TEST_CASE("a duplicate symbol is reported with both objects") {
    const Object first = forwarding_to("abs");
    Object second = forwarding_to("abs");
    second.name = "other.o";
    CHECK_THROWS_WITH(link_all({&first, &second}),
                      "Duplicate symbol 'main', defined in part.o and in other.o.");
}

TEST_CASE("without glibc to read, the symbols that have changed get their versions") {
    CHECK(elf::assumed_glibc_symbol("realpath", Arch::x86_64).version == "GLIBC_2.3");
    CHECK(elf::assumed_glibc_symbol("realpath", Arch::arm64).version.empty());
    CHECK(elf::assumed_glibc_symbol("log", Arch::arm64).library == "libm.so.6");
    CHECK(elf::assumed_glibc_symbol("real", Arch::x86_64).version.empty());
}

}  // namespace bc::linker
