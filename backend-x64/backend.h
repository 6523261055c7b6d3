// The x86-64 back end.
#pragma once

#include <memory>

#include "ir/machine/backend.h"

namespace bc::x64 {

std::unique_ptr<ir::machine::Backend> make_backend(const ir::machine::Settings& settings);

// Whether this machine can run code for x86-64-v3.
bool host_has_v3();

}  // namespace bc::x64
