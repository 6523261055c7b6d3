#include "support/interner.h"

#include <catch2/catch.hpp>
#include <string>

#include "support/name_map.h"

namespace bc {

TEST_CASE("a text has one name, however it is looked up") {
    Interner interner({});
    NameCache cache(interner);
    const std::string letters = "abcdefghijklmnopqrstuvwxyz" + std::string(NameKey::head_size, '!');
    for (size_t size = 1; size <= 26; ++size) {
        const std::string_view text(letters.data(), size);
        const Name name = cache.intern(NameKey::of_padded(text));
        CHECK(name.index() == size - 1);
        CHECK(interner.intern(std::string(text)) == name);
        CHECK(interner.text(name) == text);
    }
    CHECK(interner.intern("abcdefghijklmnopQ") != interner.intern("abcdefghijklmnopq"));
}

TEST_CASE("a name map keeps the first value of each name as it grows") {
    Arena arena;
    NameMap<int> map;
    std::vector<int> values(1000);
    for (size_t index = 0; index < values.size(); ++index)
        REQUIRE(!map.insert(Name(2 * index), &values[index], arena));
    CHECK(map.insert(Name(10), values.data(), arena) == &values[5]);
    CHECK(map.find(Name(1998)) == &values[999]);
    CHECK(map.find(Name(2000)) == nullptr);
}

}  // namespace bc
