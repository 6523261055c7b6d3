// The bytes of compiled functions, and their references to symbols.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "ir/graph/module.h"

namespace bc::ir::machine {

struct Reference {
    uint32_t offset = 0;
    SymbolId symbol;
    int32_t addend = 0;
    uint8_t kind = 0;  // An objfile::RelocationKind.
};

// The code from here on comes from one of `Function::positions`.
struct Mark {
    uint32_t offset = 0;
    uint32_t position = 0;
};

// Where a function lies. Its constants and jump tables follow its instructions.
struct Extent {
    uint32_t start = 0;
    uint32_t instructions_end = 0;
    uint32_t end = 0;
};

// Code may be aligned within a buffer up to this.
constexpr uint32_t code_alignment = 64;

// Writes are unchecked: `reserve` makes room for a run of them.
class Code {
public:
    void reserve(size_t count) {
        if (size_ + count > storage_.size()) storage_.resize(2 * (size_ + count));
    }
    template <typename Integer>
    void put(Integer value) {
        std::memcpy(storage_.data() + size_, &value, sizeof value);
        size_ += sizeof value;
    }
    template <typename Integer>
    void patch(uint32_t offset, Integer value) {
        std::memcpy(storage_.data() + offset, &value, sizeof value);
    }
    // For writing through a pointer, which a compiler can keep in a register.
    uint8_t* cursor() { return storage_.data() + size_; }
    void advance_to(const uint8_t* cursor) {
        size_ = static_cast<size_t>(cursor - storage_.data());
    }

    void refer(const Reference& reference) { references_.push_back(reference); }
    // Call this before encoding each instruction, with its `position`.
    void mark(uint32_t position) {
        if (position == last_position_ || position == 0) return;
        marks_.push_back({size(), position});
        last_position_ = position;
    }
    void forget_marks() {
        marks_.clear();
        last_position_ = 0;
    }
    // Drops everything from `size` on.
    void truncate(uint32_t size) {
        size_ = size;
        forget_marks();
        while (!references_.empty() && references_.back().offset >= size) references_.pop_back();
    }

    uint32_t size() const { return static_cast<uint32_t>(size_); }
    std::span<const uint8_t> bytes() const { return {storage_.data(), size_}; }
    // In ascending order.
    std::span<const Reference> references() const { return references_; }
    std::span<const Reference> references_from(uint32_t offset) const {
        const auto is_before = [&](const Reference& reference) {
            return reference.offset < offset;
        };
        return {std::partition_point(references_.begin(), references_.end(), is_before),
                references_.end()};
    }
    // Those of the last function.
    std::span<const Mark> marks() const { return marks_; }

private:
    std::vector<uint8_t> storage_;
    size_t size_ = 0;
    std::vector<Reference> references_;
    std::vector<Mark> marks_;
    uint32_t last_position_ = 0;
};

}  // namespace bc::ir::machine
