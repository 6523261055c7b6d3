// Runs the front end's compile-time calls: through the host's own back end, in this process.
#pragma once

#include <memory>

#include "frontend/compile_time_host.h"

namespace bc::driver {

std::unique_ptr<frontend::CompileTimeHost> make_compile_time_host();

}  // namespace bc::driver
