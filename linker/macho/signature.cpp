#include "linker/macho/signature.h"

#include <algorithm>

#include "objfile/bytes.h"
#include "support/sha256.h"

namespace bc::linker::macho {
namespace {

constexpr uint32_t page_power = 12;
constexpr uint32_t hashed_page_size = 1 << page_power;
constexpr uint32_t hash_size = 32;
constexpr uint32_t directory_offset = 24;
constexpr uint32_t directory_size = 88;

uint32_t page_count(const Signing& signing) {
    return static_cast<uint32_t>(align_up(signing.signed_size, hashed_page_size) /
                                 hashed_page_size);
}

uint32_t hashes_offset(const Signing& signing) {
    return static_cast<uint32_t>(
        align_up(directory_offset + directory_size + signing.identifier.size() + 1, 16));
}

}  // namespace

uint32_t Signing::signature_size() const {
    return hashes_offset(*this) + page_count(*this) * hash_size;
}

// A container with one blob, the code directory. All numbers are big-endian.
void Signing::sign(std::span<uint8_t> file, ThreadPool& pool) const {
    objfile::ByteWriter head;
    const auto put = [&](std::initializer_list<uint64_t> words) {
        for (const uint64_t word : words) head.put(__builtin_bswap32(static_cast<uint32_t>(word)));
    };
    constexpr uint32_t version = 0x2'0400;
    constexpr uint32_t ad_hoc_by_linker = 0x2'0002;
    constexpr uint32_t sha256_type = 2;
    constexpr uint32_t container_magic = 0xfade'0cc0;
    constexpr uint32_t directory_magic = 0xfade'0c02;
    // The count of blobs, then the type and the offset of each, and padding.
    put({container_magic, signature_size(), 1, 0, directory_offset, 0});
    put({directory_magic, signature_size() - directory_offset, version, ad_hoc_by_linker});
    // Where the hashes and the name are, how many hashes are for other things and for pages.
    put({hashes_offset(*this) - directory_offset, directory_size, 0, page_count(*this),
         signed_size});
    // How pages are hashed, and fields that an ad hoc signature leaves empty.
    put({hash_size << 24 | sha256_type << 16 | page_power, 0, 0, 0, 0, 0, 0});
    put({0, 0, 0, code_size, 0, is_executable});  // Three 64-bit numbers about the code's segment.
    head.put_string(identifier);
    objfile::store_all(&file[signed_size], head.bytes());

    uint8_t* hashes = &file[signed_size + hashes_offset(*this)];
    pool.for_each(page_count(*this), 64, [&](size_t page, unsigned) {
        const size_t start = page * hashed_page_size;
        objfile::store(
            hashes + page * hash_size,
            sha256(file.subspan(start, std::min<size_t>(hashed_page_size, signed_size - start))));
    });
}

}  // namespace bc::linker::macho
