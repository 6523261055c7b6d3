#include "support/suggestion.h"

#include <catch2/catch.hpp>

namespace {

std::string_view suggest(std::string_view typed) {
    bc::Suggestion suggestion(typed);
    for (const char* name : {"count", "counter", "print", "run"}) suggestion.consider(name);
    return suggestion.best();
}

}  // namespace

TEST_CASE("the nearest name is suggested") {
    CHECK(suggest("cuont") == "count");
    CHECK(suggest("counterr") == "counter");
    CHECK(suggest("PRINT") == "print");
    CHECK(suggest("rnu") == "run");
}

TEST_CASE("a distant name is not suggested") {
    CHECK(suggest("window").empty());
    CHECK(suggest("ru").empty());
    CHECK(suggest("").empty());
}
