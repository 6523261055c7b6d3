// Writes an image as an ELF executable or shared library.
#pragma once

#include "linker/image.h"

namespace bc::linker::elf {

ByteBuffer write_image(Image& image, ThreadPool& pool);

}  // namespace bc::linker::elf
