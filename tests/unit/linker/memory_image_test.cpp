#include "linker/memory_image.h"

#include <catch2/catch.hpp>

#include "linker/routine.h"
#include "objfile/bytes.h"
#include "support/error.h"

namespace bc::linker {
namespace {

using namespace objfile;
using enum RelocationKind;

template <typename Signature>
Signature* load_function(MemoryImage& image, const Object& object, void* import) {
    const auto addresses = image.load(object, [&](SymbolId) { return import; });
    return reinterpret_cast<Signature*>(addresses[SymbolId(0)]);
}

int twice(int value) {
    return 2 * value;
}

double weigh(int a, int b, int c, int d, int e, int f, int g, double x, double y) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * x + 9 * y;
}

}  // namespace

TEST_CASE("loaded code calls the host, and other loaded code") {
    MemoryImage image;
    const Object forwarder = Routine(host_target(), "forward").jump("callee").finish();
    auto* first = load_function<int(int)>(image, forwarder, reinterpret_cast<void*>(twice));
    auto* second = load_function<int(int)>(image, forwarder, reinterpret_cast<void*>(first));
    CHECK(second(21) == 42);
}

TEST_CASE("loaded code reaches a far variable through a slot") {
    MemoryImage image;
    int variable = 0;
    // mov rax, [rip + slot]; ret
    const Object getter =
        Routine(host_target(), "get").x64({0x48, 0x8b, 0x05}, x64_got, "far").x64({0xc3}).finish();
    CHECK(load_function<int*()>(image, getter, &variable)() == &variable);
}

TEST_CASE("loaded data is aligned, zeroed and relocated") {
    Object object;
    const SectionId zeros =
        object.sections.add({.kind = SectionKind::zeros, .alignment = 256, .zero_size = 3 << 20});
    const SymbolId last = object.symbols.add({.section = zeros, .offset = (3 << 20) - 256});
    const SectionId data = object.sections.add({.kind = SectionKind::data,
                                                .bytes = std::vector<uint8_t>(8),
                                                .relocations = {{0, last, 255}}});
    const SymbolId pointer = object.symbols.add({.section = data});
    object.symbols.add({.name = "unused"});

    MemoryImage image;
    const auto addresses = image.load(object, [](SymbolId) -> void* { throw Error("asked"); });
    const auto* place = load<const char*>(static_cast<const uint8_t*>(addresses[pointer]));
    CHECK(reinterpret_cast<uintptr_t>(addresses[last]) % 256 == 0);
    CHECK(place - static_cast<const char*>(addresses[last]) == 255);
    CHECK(*place == 0);
}

TEST_CASE("an unresolved symbol is an error") {
    MemoryImage image;
    const Object forwarder = Routine(host_target(), "forward").jump("missing").finish();
    CHECK_THROWS_WITH(load_function<void()>(image, forwarder, nullptr),
                      Catch::Contains("'missing'"));
}

TEST_CASE("a lazy stub asks once, and keeps the arguments") {
    MemoryImage image;
    int asked = 0;
    auto* stub = reinterpret_cast<decltype(weigh)*>(image.lazy_stub([&] {
        asked += static_cast<int>(weigh(1, 0, 0, 0, 0, 0, 0, 0, 0));
        return reinterpret_cast<void*>(weigh);
    }));
    CHECK(stub(1, 2, 3, 4, 5, 6, 7, 8, 9) == 285);
    CHECK(stub(1, 1, 1, 1, 1, 1, 1, 1, 1) == 45);
    CHECK(asked == 1);
}

}  // namespace bc::linker
