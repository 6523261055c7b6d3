// Gives the sections their addresses, and describes the result in program headers.
#pragma once

#include <elf.h>

#include <vector>

#include "linker/image.h"

namespace bc::linker::elf {

struct Segments {
    std::vector<Elf64_Phdr> headers;
    uint64_t file_size = 0;  // Up to the end of the last section.
};

Segments arrange_segments(Image& image, uint64_t base);

}  // namespace bc::linker::elf
