// What is left for the loader to fill in: addresses, imports, and thread-local offsets.
#pragma once

#include <cstdint>
#include <span>

#include "linker/elf/dynamic_symbols.h"
#include "linker/image.h"

namespace bc::linker::elf {

bool is_position_independent(const Image& image);

// Known before the image has addresses.
size_t count_loader_relocations(const Image& image, const DynamicSymbols& symbols);

// Also fills the thread-local slots whose values are known already. Returns how many plain
// adjustments for the load address the table starts with.
size_t write_loader_relocations(const Image& image, const DynamicSymbols& symbols,
                                std::span<uint8_t> file, uint64_t table_offset);

}  // namespace bc::linker::elf
