// Reading and writing binary files. Every target is little-endian, as the host is, so a file's
// records are plain structs.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <utility>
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
    uint32_t size() const { return size_; }
    std::span<const uint8_t> bytes() const { return {storage_.data(), size_}; }
    void reserve(size_t capacity);
    std::vector<uint8_t> take();

    // Each of these returns the offset of what it appends.
    uint32_t put_zeros(size_t length) {
        if (size_ + length > storage_.size()) reserve(2 * (size_ + length));
        return std::exchange(size_, static_cast<uint32_t>(size_ + length));
    }
    template <typename T>
    uint32_t put(const T& value) {
        const uint32_t offset = put_zeros(sizeof value);
        patch(offset, value);
        return offset;
    }
    template <typename Range>
    uint32_t put_all(const Range& values) {
        const uint32_t offset = put_zeros(std::size(values) * sizeof *std::data(values));
        store_all(storage_.data() + offset, values);
        return offset;
    }
    // With a zero byte after it.
    uint32_t put_string(std::string_view text) {
        const uint32_t offset = put_zeros(text.size() + 1);
        store_all(storage_.data() + offset, text);
        return offset;
    }

    void put_byte(uint8_t byte) { put(byte); }
    void put_uleb(uint64_t value) {
        for (; value >= 0x80; value >>= 7) put_byte(static_cast<uint8_t>(value | 0x80));
        put_byte(static_cast<uint8_t>(value));
    }
    void put_sleb(int64_t value) {
        for (; !fits_signed(value, 7); value >>= 7) put_byte(static_cast<uint8_t>(value | 0x80));
        put_byte(static_cast<uint8_t>(value & 0x7f));
    }
    // Returns the new size.
    uint32_t align(uint32_t alignment) {
        put_zeros(align_up(size_, alignment) - size_);
        return size_;
    }

    template <typename T>
    void patch(uint32_t offset, const T& value) {
        store(storage_.data() + offset, value);
    }

private:
    std::vector<uint8_t> storage_;  // Zeros follow what has been written.
    uint32_t size_ = 0;
};

}  // namespace bc::objfile
