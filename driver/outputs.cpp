#include "driver/outputs.h"

#include <fmt/core.h>

#include <algorithm>

#include "linker/search.h"
#include "support/files.h"

namespace bc::driver {
namespace {

// Links are followed only as far as the folder, since the loader looks for the name.
std::string absolute_path(std::string_view path) {
    const std::string folder(folder_of(path));
    return join_path(real_path(folder).value_or(folder), file_name_of(path));
}

// The shared libraries that the system's loader would not find by itself, as absolute paths.
std::vector<std::string> private_libraries(const Settings& settings,
                                           const frontend::LinkRequests& requests) {
    std::vector<std::string> paths = settings.link_files;
    for (const std::string& name : requests.run_time_libraries) {
        const auto path = find_shared_library(settings.target, requests.library_folders, name);
        if (path) paths.push_back(*path);
    }
    std::erase_if(paths, [](const std::string& path) { return !is_shared_library(path); });
    for (std::string& path : paths) path = absolute_path(path);
    return paths;
}

std::vector<std::string> run_paths(const Settings& settings,
                                   const frontend::LinkRequests& requests) {
    std::vector<std::string> folders;
    if (settings.static_link || settings.target.system == System::windows) return folders;
    if (settings.copy_dependencies) {
        folders.emplace_back(settings.target.system == System::macos ? "@loader_path" : "$ORIGIN");
    }
    for (const std::string& path : private_libraries(settings, requests)) {
        const std::string_view folder = folder_of(path);
        if (std::find(folders.begin(), folders.end(), folder) == folders.end()) {
            folders.emplace_back(folder);
        }
    }
    return folders;
}

}  // namespace

bool is_shared_library(std::string_view path) {
    return path.ends_with(".so") || path.ends_with(".dylib") || path.ends_with(".dll") ||
           file_name_of(path).find(".so.") != std::string_view::npos;
}

std::string shared_library_name(Target target, std::string_view name) {
    if (name.starts_with(':')) return std::string(name.substr(1));
    if (target.system == System::windows) return fmt::format("{}.dll", name);
    return fmt::format("lib{}.{}", name, target.system == System::macos ? "dylib" : "so");
}

std::optional<std::string> find_shared_library(Target target, std::span<const std::string> folders,
                                               std::string_view name) {
    if (auto path = linker::find_file(folders, {shared_library_name(target, name)})) return path;
    if (target.system == System::windows)
        return linker::find_file(folders, {fmt::format("lib{}.dll", name)});
    return linker::find_versioned_library(folders, name);
}

std::string binary_path(const Settings& settings) {
    if (!settings.output_path.empty()) return settings.output_path;
    const std::string& name = settings.output_name;
    const bool is_windows = settings.target.system == System::windows;
    if (settings.object_only) return name + (is_windows ? ".obj" : ".o");
    if (!settings.shared) return is_windows ? name + ".exe" : name;
    const std::string_view file_name = file_name_of(name);
    return name.substr(0, name.size() - file_name.size()) +
           shared_library_name(settings.target, file_name);
}

std::string side_path(const Settings& settings, std::string_view extension) {
    std::string_view stem = settings.output_name;
    if (!settings.output_path.empty()) {
        stem = settings.output_path;
        const std::string_view file_name = file_name_of(stem);
        const size_t dot = file_name.rfind('.');
        if (dot != std::string_view::npos && dot > 0) stem.remove_suffix(file_name.size() - dot);
    }
    return fmt::format("{}{}", stem, extension);
}

frontend::LinkRequests link_requests(const Settings& settings) {
    frontend::LinkRequests requests{
        settings.libraries, {}, settings.library_folders, settings.linker_options};
    // An archive, or a library of another system, cannot be loaded into the compiler.
    if (settings.target != host_target()) return requests;
    for (const std::string& library : settings.libraries) {
        if (!library.ends_with(".a")) requests.compile_time_libraries.push_back(library);
    }
    for (const std::string& path : settings.link_files) {
        if (is_shared_library(path))
            requests.compile_time_libraries.push_back(':' + absolute_path(path));
    }
    return requests;
}

linker::Options link_options(const Settings& settings, const frontend::LinkRequests& requests) {
    linker::Options options;
    options.target = settings.target;
    options.kind = settings.shared        ? linker::OutputKind::shared_library
                   : settings.static_link ? linker::OutputKind::static_executable
                                          : linker::OutputKind::executable;
    options.output_path = binary_path(settings);
    options.files = settings.link_files;
    options.libraries = requests.run_time_libraries;
    options.library_folders = requests.library_folders;
    options.run_paths = run_paths(settings, requests);
    options.strip = settings.strip;
    for (const std::string& text : requests.linker_options)
        linker::apply_linker_flags(text, options);
    return options;
}

void copy_dependencies(const Settings& settings, const frontend::LinkRequests& requests) {
    const std::string binary = binary_path(settings);
    for (const std::string& path : private_libraries(settings, requests)) {
        // The loader may ask for another of its names, such as libz.so.1 for libz.so.
        const std::string folder(folder_of(path));
        for (const std::string& name : list_folder(folder)) {
            const std::string original = join_path(folder, name);
            const std::string copy = join_path(folder_of(binary), name);
            if (!is_same_file(original, path) || is_same_file(original, copy)) continue;
            write_file(copy, read_file(original), FileMode::executable);
        }
    }
}

}  // namespace bc::driver
