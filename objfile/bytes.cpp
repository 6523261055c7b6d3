#include "objfile/bytes.h"

#include <fmt/core.h>

#include <algorithm>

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

void ByteWriter::reserve(size_t capacity) {
    if (capacity > storage_.size()) storage_.resize(std::max<size_t>(capacity, 256));
}

std::vector<uint8_t> ByteWriter::take() {
    storage_.resize(std::exchange(size_, 0));
    return std::move(storage_);
}

}  // namespace bc::objfile
