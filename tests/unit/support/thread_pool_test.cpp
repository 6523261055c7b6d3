#include "support/thread_pool.h"

#include <algorithm>
#include <catch2/catch.hpp>
#include <mutex>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/brief_mutex.h"
#include "support/interner.h"

namespace bc {

TEST_CASE("each index is visited once, wherever its home is", "[threads]") {
    ThreadPool pool(4);
    for (const size_t count : {0, 1, 7, 1000}) {
        std::vector<int> visits(count);
        const auto visit = [&](size_t index, unsigned) { ++visits[index]; };
        pool.for_each(count, 3, visit);
        pool.for_each_at_home(count, 3, [](size_t) { return 0U; }, visit);
        pool.for_each_at_home(count, 3, [](size_t index) { return unsigned(index % 4); }, visit);
        CHECK(visits == std::vector<int>(count, 3));
    }
}

TEST_CASE("the failure of the lowest index is passed on", "[threads]") {
    ThreadPool pool(4);
    const auto fail_from_500 = [](size_t index, unsigned) {
        if (index >= 500) throw std::runtime_error(std::to_string(index));
    };
    CHECK_THROWS_WITH(pool.for_each(1000, 1, fail_from_500), "500");
}

TEST_CASE("a brief mutex lets one thread in at a time", "[threads]") {
    ThreadPool pool(4);
    BriefMutex mutex;
    size_t total = 0;
    pool.for_each(100'000, 1, [&](size_t, unsigned) {
        const std::scoped_lock lock(mutex);
        ++total;
    });
    CHECK(total == 100'000);
}

TEST_CASE("a name's text can be read while other threads intern", "[threads]") {
    ThreadPool pool(4);
    Interner names({});
    std::vector<int> is_right(50'000);
    pool.for_each(is_right.size(), 1, [&](size_t index, unsigned) {
        const std::string text = std::to_string(index / 2);
        is_right[index] = names.text(names.intern(text)) == text;
    });
    CHECK(std::ranges::count(is_right, 0) == 0);
}

}  // namespace bc
