#include "frontend/syntax/tree.h"

#include <algorithm>

namespace bc::frontend::syntax {

void Tree::grow(size_t extra_bytes) {
    capacity_ = capacity_ * 2 + extra_bytes / sizeof(Word) + 64;
    auto larger = std::make_unique_for_overwrite<Word[]>(capacity_);
    std::copy_n(words_.get(), size_, larger.get());
    words_ = std::move(larger);
}

}  // namespace bc::frontend::syntax
