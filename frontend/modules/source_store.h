// Where source files and modules come from: the disk, or the library embedded in the compiler.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/options.h"
#include "frontend/source/source_file.h"

namespace bc::frontend {

// The folder that the embedded files appear to be in.
constexpr std::string_view library_root = "<library>";

constexpr bool is_library_path(std::string_view path) {
    return path.starts_with(library_root);
}

// The paths that it gives are real ones, so that one file has one path.
class SourceStore {
public:
    explicit SourceStore(const Options& options) : options_(options) {}

    // `beside` is the folder of the file that asks, or empty for the command line.
    std::optional<std::string> find_file(std::string_view name, std::string_view beside) const;
    // Gives the module's folder.
    std::optional<std::string> find_module(std::string_view name, std::string_view beside) const;
    std::optional<std::string> locate(const std::string& path) const;

    // The library's modules in a folder such as "std", as they are imported.
    std::vector<std::string> library_modules(std::string_view folder) const;

    // Throws an Error if it cannot. Safe to call from several threads.
    std::unique_ptr<SourceFile> read(const std::string& path) const;

private:
    const LibraryFile* find_embedded(std::string_view path) const;
    std::optional<std::string> search(const std::string& name, std::string_view beside,
                                      std::string_view extra) const;

    const Options& options_;
};

}  // namespace bc::frontend
