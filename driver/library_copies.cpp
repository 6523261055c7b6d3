#include "driver/library_copies.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "driver/version.h"
#include "support/error.h"
#include "support/files.h"
#include "support/process.h"

namespace bc::driver {
namespace {

constexpr std::string_view manifest_name = "module.yaml";

void copy_out(const EmbeddedFile& file, const std::string& folder) {
    const std::string path = join_path(folder, file.path);
    if (is_file(path) && read_file(path) == file.text) return;
    make_folders(std::string(folder_of(path)));
    write_file(path, file.text);
}

void copy_module(std::string_view module, const std::string& folder) {
    for (const EmbeddedFile& file : embedded_library()) {
        if (folder_of(file.path) == module) copy_out(file, folder);
    }
}

// The always-loaded library hands out streams of std/io, which a copy's functions would not take.
bool can_be_bundled(std::string_view module) {
    return module != "builtin" && module != "build" && module != "std/io" &&
           !module.starts_with("internal/");
}

// The number after the manifest's top-level key `version`, or 0.
long long version_in(std::string_view manifest) {
    constexpr std::string_view key = "\nversion:";
    const std::string text = fmt::format("\n{}", manifest);
    const size_t line = text.find(key);
    if (line == std::string::npos) return 0;
    const size_t value = std::min(text.find_first_not_of(" \t\"'", line + key.size()), text.size());
    return std::strtoll(text.c_str() + value, nullptr, 10);
}

}  // namespace

const EmbeddedFile* embedded_file_of(const frontend::SourceFile& file) {
    for (const EmbeddedFile& embedded : embedded_library()) {
        if (embedded.text.data() == file.text().data()) return &embedded;
    }
    return nullptr;
}

std::string unpacked_library_folder() {
    std::string cache = environment_variable("XDG_CACHE_HOME").value_or("");
    if (cache.empty()) {
        const std::string home = environment_variable("HOME").value_or("");
        if (home.empty())
            throw Error("Set HOME or XDG_CACHE_HOME, to have a place for the library.");
        cache = join_path(home, ".cache");
    }
    std::string folder = join_path(cache, fmt::format("bc/lib-{}", compiler_version));
    for (const EmbeddedFile& file : embedded_library()) copy_out(file, folder);
    return folder;
}

void bundle_used_modules(std::span<const frontend::SourceFile* const> files,
                         const std::string& folder) {
    for (const frontend::SourceFile* file : files) {
        const EmbeddedFile* embedded = embedded_file_of(*file);
        if (!embedded) continue;
        const std::string_view module = folder_of(embedded->path);
        if (can_be_bundled(module) && !path_exists(join_path(folder, module))) {
            copy_module(module, folder);
        }
    }
}

void renew_bundled_modules(const std::string& folder) {
    for (const EmbeddedFile& file : embedded_library()) {
        if (file_name_of(file.path) != manifest_name) continue;
        const std::string manifest = join_path(folder, file.path);
        if (!is_file(manifest) || version_in(read_file(manifest)) >= version_in(file.text))
            continue;
        const std::string copy(folder_of(manifest));
        std::string backup = copy + ".bak";
        for (int serial = 2; path_exists(backup); ++serial) {
            backup = fmt::format("{}.{}.bak", copy, serial);
        }
        rename_path(copy, backup);
        copy_module(folder_of(file.path), folder);
    }
}

}  // namespace bc::driver
