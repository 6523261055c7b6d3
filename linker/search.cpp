#include "linker/search.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "linker/platform.h"
#include "support/files.h"

namespace bc::linker {
namespace {

// The paths in a folder, if there is one, whose names are `prefix` and then a version.
std::vector<std::string> newest_first(const std::string& folder, std::string_view prefix) {
    std::vector<std::string> paths;
    if (!is_folder(folder)) return paths;
    for (const std::string& name : list_folder(folder)) {
        if (name.starts_with(prefix)) paths.push_back(join_path(folder, name));
    }
    std::ranges::sort(paths, [](const std::string& first, const std::string& second) {
        return strverscmp(first.c_str(), second.c_str()) > 0;
    });
    return paths;
}

}  // namespace

std::optional<std::string> find_file(std::span<const std::string> folders,
                                     const std::vector<std::string>& names) {
    for (const std::string& folder : folders) {
        for (const std::string& name : names) {
            std::string path = join_path(folder, name);
            if (is_file(path)) return path;
        }
    }
    return std::nullopt;
}

std::optional<std::string> find_versioned_library(std::span<const std::string> folders,
                                                  std::string_view name) {
    for (const std::string& folder : folders) {
        for (std::string& path : newest_first(folder, fmt::format("lib{}.so.", name))) {
            // Debuggers keep files such as libz.so.1-gdb.py beside a library.
            if (path.back() >= '0' && path.back() <= '9') return std::move(path);
        }
    }
    return std::nullopt;
}

std::vector<std::string> gcc_folders(std::string_view triple) {
    std::vector<std::string> folders = newest_first(join_path("/usr/lib/gcc", triple), "");
    return folders.empty() ? newest_first(join_path("/usr/lib/gcc-cross", triple), "") : folders;
}

std::vector<std::string> system_library_folders(Target target) {
    return platform_of(target).system_folders(target);
}

}  // namespace bc::linker
