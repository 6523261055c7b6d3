#include "objfile/bytes.h"

#include <fmt/core.h>

#include "support/error.h"

namespace bc::objfile {

uint64_t FileView::read_uleb(uint64_t& offset) const {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
        const auto byte = read<uint8_t>(offset++);
        value |= uint64_t{byte & 0x7fU} << shift;
        if (byte < 0x80) return value;
    }
    damaged("a number is too long");
}

void FileView::damaged(std::string_view how) const {
    throw Error(fmt::format("'{}' is damaged: {}.", name_, how));
}

void FileView::unsupported(std::string_view what) const {
    throw Error(fmt::format("'{}' uses {}, which is not supported.", name_, what));
}

uint32_t ByteWriter::append(const void* data, size_t length) {
    const uint32_t offset = size();
    const auto* first = static_cast<const uint8_t*>(data);
    bytes_.insert(bytes_.end(), first, first + length);
    return offset;
}

uint32_t ByteWriter::put_string(std::string_view text) {
    const uint32_t offset = put_all(text);
    bytes_.push_back(0);
    return offset;
}

uint32_t ByteWriter::put_zeros(size_t length) {
    const uint32_t offset = size();
    bytes_.resize(offset + length);
    return offset;
}

void ByteWriter::put_uleb(uint64_t value) {
    for (; value >= 0x80; value >>= 7) bytes_.push_back(static_cast<uint8_t>(value | 0x80));
    bytes_.push_back(static_cast<uint8_t>(value));
}

void ByteWriter::put_sleb(int64_t value) {
    for (; !fits_signed(value, 7); value >>= 7)
        bytes_.push_back(static_cast<uint8_t>(value | 0x80));
    bytes_.push_back(static_cast<uint8_t>(value & 0x7f));
}

uint32_t ByteWriter::align(uint32_t alignment) {
    bytes_.resize(align_up(size(), alignment));
    return size();
}

}  // namespace bc::objfile
