// Writes an image as a Mach-O executable or dylib.
#pragma once

#include "linker/image.h"

namespace bc::linker::macho {

ByteBuffer write_image(Image& image, ThreadPool& pool);

}  // namespace bc::linker::macho
