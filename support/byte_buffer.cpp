#include "support/byte_buffer.h"

#include <sys/mman.h>

#include <new>
#include <utility>

#include "support/bits.h"

namespace bc {

ByteBuffer::ByteBuffer(size_t size) : size_(size) {
    if (size == 0) return;
    constexpr size_t huge_page = size_t{2} << 20;
    const bool huge = size >= huge_page / 4;
    const size_t length = huge ? align_up(size, huge_page) : size;
    void* start = mmap(nullptr, length, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | (huge ? 0 : MAP_POPULATE), -1, 0);
    if (start == MAP_FAILED) throw std::bad_alloc();
    if (huge) madvise(start, length, MADV_HUGEPAGE);
    mapping_ = {static_cast<uint8_t*>(start), length};
}

ByteBuffer::ByteBuffer(ByteBuffer&& other) noexcept
    : mapping_(std::exchange(other.mapping_, {})), size_(std::exchange(other.size_, 0)) {}

ByteBuffer& ByteBuffer::operator=(ByteBuffer&& other) noexcept {
    std::swap(mapping_, other.mapping_);
    std::swap(size_, other.size_);
    return *this;
}

ByteBuffer::~ByteBuffer() {
    if (!mapping_.empty()) munmap(mapping_.data(), mapping_.size());
}

}  // namespace bc
