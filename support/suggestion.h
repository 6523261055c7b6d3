// Finds what someone most likely meant by a mistyped name.
#pragma once

#include <cstddef>
#include <string_view>

namespace bc {

class Suggestion {
public:
    explicit Suggestion(std::string_view typed);

    // The candidate must outlive this. Of two that are equally near, the first is kept.
    void consider(std::string_view candidate);

    // Empty if no candidate was near enough to be worth naming.
    std::string_view best() const { return best_; }

private:
    std::string_view typed_;
    std::string_view best_;
    size_t distance_to_beat_;
};

}  // namespace bc
