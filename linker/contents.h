// Writes what all formats have in common into the file.
#pragma once

#include <cstdint>
#include <span>

#include "linker/image.h"
#include "support/thread_pool.h"

namespace bc::linker {

// Copies and relocates the objects' sections, and writes the stubs and the slots of the symbols
// that the image defines. `meanwhile` runs alongside, for the format's largest table.
void write_contents(const Image& image, std::span<uint8_t> file, ThreadPool& pool,
                    FunctionRef<void()> meanwhile);

}  // namespace bc::linker
