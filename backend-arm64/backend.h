// The AArch64 back end.
#pragma once

#include <memory>

#include "ir/machine/backend.h"

namespace bc::arm64 {

std::unique_ptr<ir::machine::Backend> make_backend(const ir::machine::Settings& settings);

}  // namespace bc::arm64
