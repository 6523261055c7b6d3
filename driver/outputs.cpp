#include "driver/outputs.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/files.h"

namespace bc::driver {
namespace {

std::string shared_library_name(Target target, std::string_view name) {
    if (name.starts_with(':')) return std::string(name.substr(1));
    if (target.system == System::windows) return fmt::format("{}.dll", name);
    return fmt::format("lib{}.{}", name, target.system == System::macos ? "dylib" : "so");
}

// The shared libraries that the system's loader would not find by itself, as absolute paths.
std::vector<std::string> private_libraries(Target target, const frontend::LinkRequests& requests) {
    std::vector<std::string> paths;
    for (const std::string& library : requests.run_time_libraries) {
        const std::string name = shared_library_name(target, library);
        if (name.ends_with(".a") || name.ends_with(".lib")) continue;
        for (const std::string& folder : requests.library_folders) {
            if (!is_file(join_path(folder, name))) continue;
            paths.push_back(join_path(real_path(folder).value_or(folder), name));
            break;
        }
    }
    return paths;
}

std::vector<std::string> run_paths(const Settings& settings,
                                   const frontend::LinkRequests& requests) {
    std::vector<std::string> folders;
    if (settings.static_link || settings.target.system == System::windows) return folders;
    if (settings.copy_dependencies) {
        folders.emplace_back(settings.target.system == System::macos ? "@loader_path" : "$ORIGIN");
    }
    for (const std::string& path : private_libraries(settings.target, requests)) {
        const std::string_view folder = folder_of(path);
        if (std::find(folders.begin(), folders.end(), folder) == folders.end()) {
            folders.emplace_back(folder);
        }
    }
    return folders;
}

}  // namespace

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
    for (const std::string& path : private_libraries(settings.target, requests)) {
        // The loader may ask for a versioned name, such as libz.so.1 for libz.so.
        const std::string folder(folder_of(path));
        for (const std::string& name : list_folder(folder)) {
            const std::string original = join_path(folder, name);
            const std::string copy = join_path(folder_of(binary), name);
            if (!name.starts_with(file_name_of(path)) || !is_same_file(original, path)) continue;
            if (is_same_file(original, copy)) continue;
            write_file(copy, read_file(original), FileMode::executable);
        }
    }
}

}  // namespace bc::driver
