#include "frontend/syntax/tree.h"

#include <algorithm>
#include <utility>

namespace bc::frontend::syntax {

Tree Tree::take() {
    Tree exact;
    exact.capacity_ = exact.size_ = std::exchange(size_, 0);
    exact.words_ = std::make_unique_for_overwrite<Word[]>(exact.size_);
    std::copy_n(words_.get(), exact.size_, exact.words_.get());
    exact.items = std::exchange(items, {});
    exact.has_local_tests = std::exchange(has_local_tests, false);
    exact.has_using = std::exchange(has_using, false);
    return exact;
}

void Tree::grow(size_t extra_bytes) {
    capacity_ = capacity_ * 2 + extra_bytes / sizeof(Word) + 4096;
    auto larger = std::make_unique_for_overwrite<Word[]>(capacity_);
    std::copy_n(words_.get(), size_, larger.get());
    words_ = std::move(larger);
}

}  // namespace bc::frontend::syntax
