// All that the linker knows about one operating system. elf/, pe/ and macho/ each define one.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "linker/linker.h"

namespace bc::linker {

class Image;
class Inputs;
class Program;

enum class LibraryKinds : uint8_t { any, archives_only };

struct Platform {
    // Where libraries are sought after the user's folders.
    std::vector<std::string> (*system_folders)(Target target);
    // And last, since it takes longer to list them: gcc's own folders.
    std::vector<std::string> (*compiler_folders)(Target target);
    // The files that -lNAME may mean, best first.
    std::vector<std::string> (*library_files)(std::string_view name, LibraryKinds kinds);
    // Whether -lNAME is a part of the C library, which is always linked.
    bool (*is_implied)(std::string_view name);
    // For a library that is not found: adds something that stands in for it, if there is such.
    bool (*add_stand_in)(std::string_view name, Inputs& inputs);
    // Adds the start-up code and the C library.
    void (*add_runtime)(Inputs& inputs);
    // Whether the linker itself defines the symbol.
    bool (*provides)(std::string_view symbol, const Program& program);
    ByteBuffer (*write)(Image& image, ThreadPool& pool);
};

const Platform& platform_of(Target target);

}  // namespace bc::linker
