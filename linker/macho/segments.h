// Gives the sections their addresses, in segments that each start a page of the file.
#pragma once

#include <vector>

#include "linker/image.h"
#include "objfile/macho/macho.h"

namespace bc::linker::macho {

struct LoadedSegment {
    objfile::macho::Segment header;
    std::vector<objfile::macho::SectionHeader> sections;
};

uint64_t page_size(Arch arch);

// The first segment starts with `head_size` bytes for the load commands. The last is the loader's
// own, __LINKEDIT, whose size is not set yet.
std::vector<LoadedSegment> arrange_segments(Image& image, uint64_t base, uint64_t head_size);

}  // namespace bc::linker::macho
