// Typed 32-bit indices, and the array that they index, so that one kind of id cannot stand in for
// another.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace bc {

// `Tag` only tells the kinds apart: `using NodeId = Id<struct NodeTag>;`. A default id names
// nothing.
template <typename Tag>
class Id {
public:
    constexpr Id() = default;
    constexpr explicit Id(size_t index) : index_(static_cast<uint32_t>(index)) {}

    constexpr uint32_t index() const { return index_; }
    constexpr explicit operator bool() const { return index_ != none; }
    friend constexpr auto operator<=>(Id, Id) = default;

private:
    static constexpr uint32_t none = UINT32_MAX;
    uint32_t index_ = none;
};

// The ids from `first` up to `last`, which is left out.
template <typename Key>
struct IdRange {
    struct Iterator {
        uint32_t index;

        Key operator*() const { return Key(index); }
        void operator++() { ++index; }
        friend bool operator==(Iterator, Iterator) = default;
    };

    uint32_t first = 0;
    uint32_t last = 0;

    Iterator begin() const { return {first}; }
    Iterator end() const { return {last}; }
    uint32_t size() const { return last - first; }
    Key operator[](size_t index) const { return Key(first + index); }
};

template <typename Key, typename Value>
class IdVector {
public:
    IdVector() = default;
    explicit IdVector(size_t count, const Value& value = {}) : values_(count, value) {}

    Key add(Value value) {
        values_.push_back(std::move(value));
        return Key(values_.size() - 1);
    }
    Value& emplace() { return values_.emplace_back(); }
    Value& operator[](Key key) { return values_[key.index()]; }
    const Value& operator[](Key key) const { return values_[key.index()]; }

    size_t size() const { return values_.size(); }
    IdRange<Key> ids() const { return {0, static_cast<uint32_t>(values_.size())}; }
    size_t capacity() const { return values_.capacity(); }
    bool empty() const { return values_.empty(); }
    void clear() { values_.clear(); }
    void reserve(size_t count) { values_.reserve(count); }
    void resize(size_t count, const Value& value = {}) { values_.resize(count, value); }
    void assign(size_t count, const Value& value) { values_.assign(count, value); }

    bool operator==(const IdVector& other) const { return values_ == other.values_; }

    auto begin() { return values_.begin(); }
    auto end() { return values_.end(); }
    auto begin() const { return values_.begin(); }
    auto end() const { return values_.end(); }

private:
    std::vector<Value> values_;
};

}  // namespace bc
