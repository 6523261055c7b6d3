// What `bc init` writes.
#pragma once

#include <string_view>

namespace bc::driver {

// Starts a project whose executable has this name in the working folder. Throws an Error if there
// is one already.
void create_project(std::string_view name);

}  // namespace bc::driver
