// .eh_frame_hdr: the sorted table through which an unwinder finds a function's call frame
// information.
#pragma once

#include <span>

#include "linker/image.h"

namespace bc::linker::elf {

// Adds the section to the image's layout, if there are call frames.
const OutputSection* add_frame_index(Image& image);

// Reads the call frames from the file, so they must have been written.
void write_frame_index(const Image& image, const OutputSection& index, std::span<uint8_t> file);

}  // namespace bc::linker::elf
