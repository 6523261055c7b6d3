// Reading and writing binary files. Every target is little-endian, as the host is, so a file's
// records are plain structs.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <vector>

#include "support/bits.h"

namespace bc::objfile {

template <typename T>
T load(const uint8_t* place) {
    T value;
    std::memcpy(&value, place, sizeof value);
    return value;
}

template <typename T>
void store(uint8_t* place, const T& value) {
    std::memcpy(place, &value, sizeof value);
}

template <typename Range>
void store_all(uint8_t* place, const Range& values) {
    if (std::empty(values)) return;
    std::memcpy(place, std::data(values), std::size(values) * sizeof *std::data(values));
}

// Part of a file that cannot be trusted: reading outside it throws an Error that names the file.
class FileView {
public:
    FileView() = default;
    FileView(std::string_view name, std::span<const uint8_t> bytes) : name_(name), bytes_(bytes) {}

    std::string_view name() const { return name_; }
    std::span<const uint8_t> bytes() const { return bytes_; }
    std::string_view text() const { return {reinterpret_cast<const char*>(bytes_.data()), size()}; }
    uint64_t size() const { return bytes_.size(); }

    FileView part(uint64_t offset, uint64_t length) const {
        if (offset > size() || length > size() - offset) damaged("it is cut short");
        return {name_, bytes_.subspan(offset, length)};
    }
    FileView from(uint64_t offset) const { return part(offset, size() - offset); }

    template <typename T>
    T read(uint64_t offset) const {
        return load<T>(part(offset, sizeof(T)).bytes_.data());
    }
    // For a view that is an array of T.
    template <typename T>
    T element(uint32_t index) const {
        return read<T>(uint64_t{index} * sizeof(T));
    }
    template <typename T>
    uint32_t count() const {
        return static_cast<uint32_t>(size() / sizeof(T));
    }

    // Up to a zero byte, or to the end.
    std::string_view string_at(uint64_t offset) const {
        const std::string_view rest = from(offset).text();
        return rest.substr(0, rest.find('\0'));
    }
    // Moves `offset` past the number.
    uint64_t read_uleb(uint64_t& offset) const;

    [[noreturn]] void damaged(std::string_view how) const;
    [[noreturn]] void unsupported(std::string_view what) const;

private:
    std::string_view name_;
    std::span<const uint8_t> bytes_;
};

class ByteWriter {
public:
    uint32_t size() const { return static_cast<uint32_t>(bytes_.size()); }
    std::span<const uint8_t> bytes() const { return bytes_; }
    void reserve(size_t capacity) { bytes_.reserve(capacity); }
    std::vector<uint8_t> take() { return std::move(bytes_); }

    // Each of these returns the offset of what it appends.
    uint32_t append(const void* data, size_t length);
    template <typename T>
    uint32_t put(const T& value) {
        return append(&value, sizeof value);
    }
    template <typename Range>
    uint32_t put_all(const Range& values) {
        return append(std::data(values), std::size(values) * sizeof *std::data(values));
    }
    uint32_t put_string(std::string_view text);  // With a zero byte after it.
    uint32_t put_zeros(size_t length);

    void put_byte(uint8_t byte) { bytes_.push_back(byte); }
    void put_uleb(uint64_t value);
    void put_sleb(int64_t value);
    // Returns the new size.
    uint32_t align(uint32_t alignment);

    template <typename T>
    void patch(uint32_t offset, const T& value) {
        store(bytes_.data() + offset, value);
    }

private:
    std::vector<uint8_t> bytes_;
};

}  // namespace bc::objfile
