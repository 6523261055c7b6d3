#include "linker/search.h"

#include <algorithm>
#include <cstring>

#include "support/files.h"

namespace bc::linker {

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

std::vector<std::string> gcc_folders(std::string_view triple) {
    std::vector<std::string> folders = newest_first(join_path("/usr/lib/gcc", triple), "");
    return folders.empty() ? newest_first(join_path("/usr/lib/gcc-cross", triple), "") : folders;
}

}  // namespace bc::linker
