// The files of lib/, which the build puts into the binary as a constant table.
#pragma once

#include <span>
#include <string_view>

namespace bc::driver {

struct EmbeddedFile {
    std::string_view path;  // Relative to lib/.
    std::string_view text;  // At least 64 zero bytes follow it.
};

// Sorted by path. The library's tests, *.test.bl, are left out.
std::span<const EmbeddedFile> embedded_library();

}  // namespace bc::driver
