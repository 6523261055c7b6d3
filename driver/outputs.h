// The names of the files that a build writes, and what it asks of the linker.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "driver/settings.h"
#include "frontend/modules/link_requests.h"
#include "linker/linker.h"

namespace bc::driver {

// By its name alone.
bool is_shared_library(std::string_view path);

// The file that -lNAME means, if it is a shared library.
std::string shared_library_name(Target target, std::string_view name);

// Its path in the first of `folders` that has it, perhaps with a version after the name.
std::optional<std::string> find_shared_library(Target target, std::span<const std::string> folders,
                                               std::string_view name);

// The executable, shared library or object.
std::string binary_path(const Settings& settings);

// A file that goes with the binary, such as its assembly text.
std::string side_path(const Settings& settings, std::string_view extension);

frontend::LinkRequests link_requests(const Settings& settings);

// Throws an Error for a linker option that is not supported.
linker::Options link_options(const Settings& settings, const frontend::LinkRequests& requests);

// Copies the shared libraries that are not the system's own beside the binary.
void copy_dependencies(const Settings& settings, const frontend::LinkRequests& requests);

}  // namespace bc::driver
