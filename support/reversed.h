// `for (auto& item : reversed(items))`, without the compile time that <ranges> takes.
#pragma once

namespace bc {

template <typename Range>
auto reversed(Range& range) {
    struct View {
        Range& range;

        auto begin() const { return range.rbegin(); }
        auto end() const { return range.rend(); }
    };
    return View{range};
}

}  // namespace bc
