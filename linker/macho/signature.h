// The ad hoc code signature, without which macOS runs nothing on arm64: a hash of each page of the
// file, signed by nobody.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "support/thread_pool.h"

namespace bc::linker::macho {

struct Signing {
    std::string_view identifier;
    uint64_t signed_size;  // The signature follows, at a multiple of 16.
    uint64_t code_size;    // Of the first segment.
    bool is_executable;

    uint32_t signature_size() const;
    void sign(std::span<uint8_t> file, ThreadPool& pool) const;
};

}  // namespace bc::linker::macho
