// Looks for libraries on this machine.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bc::linker {

// The path of the first of `names` in the first folder that has any.
std::optional<std::string> find_file(std::span<const std::string> folders,
                                     const std::vector<std::string>& names);

// The paths in a folder, if there is one, whose names are `prefix` and then a version.
std::vector<std::string> newest_first(const std::string& folder, std::string_view prefix);

// Where each gcc for a target, named as Debian does, keeps libgcc.a and libstdc++.
std::vector<std::string> gcc_folders(std::string_view triple);

}  // namespace bc::linker
