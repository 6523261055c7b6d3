// The tables that Windows' loader reads. Their sizes do not depend on addresses, so those that are
// needed before the layout is fixed are made twice.
#pragma once

#include <cstdint>
#include <vector>

#include "linker/image.h"

namespace bc::linker::pe {

// Each is empty if there is nothing to say. `start` is the table's offset in the image.
std::vector<uint8_t> make_imports(const Image& image, uint32_t start, uint8_t* slots);
std::vector<uint8_t> make_exports(const Image& image, uint32_t start);
std::vector<uint8_t> make_base_relocations(const Image& image);

}  // namespace bc::linker::pe
