#include "frontend/modules/source_store.h"

#include <algorithm>

#include "support/error.h"
#include "support/files.h"
#include "support/process.h"

namespace bc::frontend {
namespace {

constexpr std::string_view manifest_name = "module.yaml";
constexpr size_t largest_file = size_t{1} << 30;

std::string_view take_until(std::string_view& text, char separator) {
    const std::string_view part = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(part.size() + 1, text.size()));
    return part;
}

// Without "." and "..". Nothing if the path climbs out of where it starts.
std::optional<std::string> normalize(std::string_view path) {
    std::string result;
    while (!path.empty()) {
        const std::string_view part = take_until(path, '/');
        if (part == "..") {
            if (result.empty()) return std::nullopt;
            result.resize(result.find('/') == std::string::npos ? 0 : result.rfind('/'));
        } else if (!part.empty() && part != ".") {
            result.append(result.empty() ? "" : "/").append(part);
        }
    }
    return result;
}

}  // namespace

const LibraryFile* SourceStore::find_embedded(std::string_view path) const {
    const auto wanted = normalize(path.substr(library_root.size()));
    if (!wanted) return nullptr;
    const auto found =
        std::partition_point(options_.library.begin(), options_.library.end(),
                             [&](const LibraryFile& file) { return file.path < *wanted; });
    return found != options_.library.end() && found->path == *wanted ? &*found : nullptr;
}

std::optional<std::string> SourceStore::locate(const std::string& path) const {
    if (!is_library_path(path)) return is_folder(path) ? std::nullopt : real_path(path);
    const LibraryFile* file = find_embedded(path);
    return file ? std::optional(join_path(library_root, file->path)) : std::nullopt;
}

std::optional<std::string> SourceStore::search(const std::string& name, std::string_view beside,
                                               std::string_view extra) const {
    std::optional<std::string> found;
    const auto is_in = [&](std::string_view folder) {
        return !folder.empty() && (found = locate(join_path(folder, name)));
    };
    // The user's folders must not change what the library means.
    if (is_library_path(beside) && (is_in(beside) || is_in(library_root))) return found;
    if (is_in(beside) || is_in(".") || is_in(extra) || is_in(library_root)) return found;
    // blc is run where the program is, and programs name paths from there.
    for (const std::string& file : options_.files) {
        if (!beside.empty() && is_in(folder_of(file))) return found;
    }
    const std::string search_path = environment_variable("PATH").value_or("");
    for (std::string_view rest = search_path; !rest.empty();) {
        if (is_in(take_until(rest, ':'))) return found;
    }
    // A path that climbs out of blc's library reaches a project which holds that library. Ours is
    // not on the disk, so the project is sought above the file instead.
    std::string_view below = name;
    while (below.starts_with("../")) below.remove_prefix(3);
    for (; below.size() < name.size() && beside.size() > 1; beside = folder_of(beside)) {
        if ((found = locate(join_path(beside, below)))) break;
    }
    return found;
}

std::optional<std::string> SourceStore::find_file(std::string_view name,
                                                  std::string_view beside) const {
    return search(std::string(name), beside, "");
}

std::optional<std::string> SourceStore::find_module(std::string_view name,
                                                    std::string_view beside) const {
    if (name.empty()) return std::nullopt;
    const auto manifest = search(join_path(name, manifest_name), beside, options_.module_folder);
    return manifest ? std::optional<std::string>(folder_of(*manifest)) : std::nullopt;
}

std::vector<std::string> SourceStore::library_modules(std::string_view folder) const {
    std::vector<std::string> modules;
    for (const LibraryFile& file : options_.library) {
        if (file_name_of(file.path) == manifest_name && folder_of(folder_of(file.path)) == folder) {
            modules.emplace_back(folder_of(file.path));
        }
    }
    return modules;
}

std::unique_ptr<SourceFile> SourceStore::read(const std::string& path) const {
    if (is_library_path(path)) return std::make_unique<SourceFile>(path, find_embedded(path)->text);
    std::string bytes = read_file(path, source_padding);
    if (bytes.size() > largest_file) throw Error("'" + path + "' is larger than 1 GiB");
    return std::make_unique<SourceFile>(path, std::move(bytes));
}

}  // namespace bc::frontend
