// Looks for libraries on this machine.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/target.h"

namespace bc::linker {

// The path of the first of `names` in the first folder that has any.
std::optional<std::string> find_file(std::span<const std::string> folders,
                                     const std::vector<std::string>& names);

// The newest libNAME.so.N in the first folder that has any. Without a library's development package
// there is no libz.so, but there is libz.so.1.
std::optional<std::string> find_versioned_library(std::span<const std::string> folders,
                                                  std::string_view name);

// Where each gcc for a target, named as Debian does, keeps libgcc.a and libstdc++.
std::vector<std::string> gcc_folders(std::string_view triple);

// Where a target's libraries are sought after the user's folders.
std::vector<std::string> system_library_folders(Target target);

}  // namespace bc::linker
