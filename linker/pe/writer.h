// Writes an image as a PE executable or DLL.
#pragma once

#include "linker/image.h"

namespace bc::linker::pe {

ByteBuffer write_image(Image& image, ThreadPool& pool);

}  // namespace bc::linker::pe
