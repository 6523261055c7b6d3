// Cuts a list of bodies into batches, and says which of them threads should speculate on. What one
// batch had to add to the shared state is then there for the next. None of this shows in the
// result.
#pragma once

#include <algorithm>
#include <cstddef>

namespace bc::frontend {

class BatchPlan {
public:
    struct Batch {
        size_t size;
        bool speculates;
    };

    Batch next(size_t left) const {
        if (pause_ != 0) return {std::min(pause_, left), false};
        return {std::min(size_, left), left >= fewest_for_threads};
    }

    // A body that is given up costs more than a finished one saves. So after a bad batch one thread
    // goes on alone, for longer each time, and after a good one the batches grow.
    void learn(Batch batch, size_t given_up) {
        pause_ = 0;
        if (!batch.speculates) return;
        if (3 * given_up > batch.size) {
            size_ = smallest;
            pause_ = last_pause_ *= 4;
        } else if (8 * given_up < batch.size) {
            size_ = std::min(size_ * 4, largest);
            last_pause_ = smallest;
        }
    }

private:
    static constexpr size_t smallest = 32;
    static constexpr size_t largest = 2048;
    static constexpr size_t fewest_for_threads = 64;

    size_t size_ = smallest;
    size_t pause_ = smallest;  // The first bodies are the first to need most of what they use.
    size_t last_pause_ = smallest;
};

}  // namespace bc::frontend
