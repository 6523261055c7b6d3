// The syntax tree of one file. Its nodes lie in one flat buffer and name each other by position.
// They stand for meanings, not spellings, so a reader of another syntax could build the same tree.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <string_view>
#include <type_traits>

#include "support/id.h"

namespace bc::frontend::syntax {

using NodeId = Id<struct SyntaxTag>;

// A run of elements in the tree's buffer.
template <typename T>
struct List {
    uint32_t position = 0;
    uint32_t size = 0;

    bool empty() const { return size == 0; }
};

using Nodes = List<NodeId>;
using Text = List<char>;

// clang-format off
enum class Kind : uint8_t {
    // Expressions.
    identifier, number, string, boolean, null, caught_error, test_cases, call_location, import,
    unary, cast, binary, assignment, conditional, range, call, builtin_call, catch_, index, member,
    compound, named_value, keyed_value, defined, function, group,
    // Types, which are expressions too.
    derived_type, polymorph, function_type, group_type, record, enumeration,
    // Statements.
    declaration, field, multiple_assignment, block, if_, when, loop, loop_in, job, switch_,
    return_, yield, break_, continue_, unreachable, debugbreak, defer, using_,
    // At file scope only.
    load, visibility, named_scope,
};
// clang-format on

// What every node starts with.
struct Node {
    Kind kind;
    uint32_t offset;  // Where messages about the node point.
};

class Tree {
public:
    // Gives a tree of just the size that it needs, and empties this one for the next file.
    Tree take();

    const Node& operator[](NodeId id) const { return *at<Node>(id.index()); }
    template <typename T>
    std::span<const T> operator[](List<T> list) const {
        return {at<T>(list.position), list.size};
    }
    std::string_view text(Text text) const { return {at<char>(text.position), text.size}; }

    template <typename T>
    const T& get(NodeId id) const {
        return *at<T>(id.index());
    }
    template <typename T>
    const T* get_if(NodeId id) const {
        return id && (*this)[id].kind == T::kind_value ? at<T>(id.index()) : nullptr;
    }
    bool is(NodeId id, Kind kind) const { return id && (*this)[id].kind == kind; }

    // Adding moves the buffer: references into the tree last only once it is complete.
    template <typename T>
    NodeId add(const T& node) {
        static_assert(std::is_base_of_v<Node, T>);
        return NodeId(append(&node, sizeof node));
    }
    template <typename T>
    List<T> add_list(std::span<const T> elements) {
        return {append(elements.data(), elements.size_bytes()),
                static_cast<uint32_t>(elements.size())};
    }
    template <typename T>
    T& edit(NodeId id) {
        return *reinterpret_cast<T*>(&words_[id.index()]);
    }

    Nodes items;  // The file's declarations and directives.
    bool has_local_tests = false;
    bool has_using = false;

private:
    using Word = uint32_t;

    template <typename T>
    const T* at(uint32_t position) const {
        static_assert(alignof(T) <= alignof(Word) && std::is_trivially_copyable_v<T>);
        return reinterpret_cast<const T*>(words_.get() + position);
    }
    uint32_t append(const void* bytes, size_t size) {
        const size_t words = (size + sizeof(Word) - 1) / sizeof(Word);
        if (size_ + words >= capacity_) grow(size);
        const uint32_t position = size_;
        if (size > 0) std::memcpy(&words_[position], bytes, size);
        size_ += static_cast<uint32_t>(words);
        return position;
    }
    void grow(size_t extra_bytes);

    std::unique_ptr<Word[]> words_;
    uint32_t size_ = 0;
    size_t capacity_ = 0;
};

}  // namespace bc::frontend::syntax
