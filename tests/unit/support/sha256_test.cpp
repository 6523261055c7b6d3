#include "support/sha256.h"

#include <fmt/core.h>

#include <catch2/catch.hpp>

namespace bc {
namespace {

std::string hash_of_letters(size_t count) {
    std::string text;
    for (const uint8_t byte : sha256(std::vector<uint8_t>(count, 'a')))
        text += fmt::format("{:02x}", byte);
    return text;
}

}  // namespace

TEST_CASE("SHA-256 pads each length of its last block") {
    CHECK(hash_of_letters(0) == "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
    CHECK(hash_of_letters(55) ==
          "9f4390f8d30c2dd92ec9f095b65e2b9ae9b0a925a5258e241c9f1e910f734318");
    CHECK(hash_of_letters(56) ==
          "b35439a4ac6f0948b6d6f9e3c6af0f5f590ce20f1bde7090ef7970686ec6738a");
    CHECK(hash_of_letters(64) ==
          "ffe054fe7ae0cb6dc65c3af9b61d5209f439851db43d0ba5997337df154668eb");
    CHECK(hash_of_letters(1000) ==
          "41edece42d63e8d9bf515a9ba6932e1c20cbc9f5a5d134645adb5db1b9737ea3");
}

}  // namespace bc
