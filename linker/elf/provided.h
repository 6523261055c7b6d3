// The symbols that an ELF linker defines by itself: the bounds of sections.
#pragma once

#include <cstdint>
#include <string_view>

#include "linker/layout.h"

namespace bc::linker::elf {

bool provides(std::string_view symbol, const Program& program);
uint64_t provided_address(std::string_view symbol, const Layout& layout, uint64_t base);

}  // namespace bc::linker::elf
