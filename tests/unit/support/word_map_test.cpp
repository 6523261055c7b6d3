#include "support/word_map.h"

#include <catch2/catch.hpp>
#include <vector>

namespace bc {

TEST_CASE("a word map tells keys apart by all of their words, as it grows") {
    const auto key_of = [](uint64_t last, size_t zeros) {
        WordKey key;
        for (size_t index = 0; index < zeros; ++index) key.add(uint64_t{0});
        key.add(last);
        return key;
    };
    Arena arena;
    WordMap<int> map;
    std::vector<int> values(3000);
    // Leading zeros do not change the hash.
    for (size_t index = 0; index < values.size(); ++index)
        map.insert(key_of(index / 3, index % 3), &values[index], arena);
    size_t found = 0;
    for (size_t index = 0; index < values.size(); ++index)
        found += map.find(key_of(index / 3, index % 3)) == &values[index];
    CHECK(found == values.size());
    CHECK(map.find(key_of(5, 3)) == nullptr);
}

}  // namespace bc
