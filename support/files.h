// Files and folders of the host. A failure throws an Error that names the path and the cause.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bc {

// The string has room for `spare_capacity` more bytes, so that padding it copies nothing.
std::string read_file(const std::string& path, size_t spare_capacity = 0);

// A file's bytes, read only as far as they are touched.
class MappedFile {
public:
    explicit MappedFile(const std::string& path);
    MappedFile(MappedFile&& other) noexcept;
    MappedFile& operator=(MappedFile&& other) noexcept;
    ~MappedFile();

    std::span<const uint8_t> bytes() const { return bytes_; }

private:
    std::span<const uint8_t> bytes_;
};

enum class FileMode : uint8_t { plain, executable };

// Replaces the file in one step: a failure leaves the old one whole, and a running executable can
// be replaced. A device such as /dev/null is written to instead.
void write_file(const std::string& path, std::span<const uint8_t> bytes,
                FileMode mode = FileMode::plain);
void write_file(const std::string& path, std::string_view text, FileMode mode = FileMode::plain);

bool path_exists(const std::string& path);
bool is_file(const std::string& path);
bool is_folder(const std::string& path);
bool is_same_file(const std::string& first, const std::string& second);

// Absolute, with links followed; nothing if there is no such file.
std::optional<std::string> real_path(const std::string& path);

// The names in a folder, sorted, without "." and "..".
std::vector<std::string> list_folder(const std::string& path);

// Makes the missing parents too.
void make_folders(const std::string& path);

void rename_path(const std::string& from, const std::string& to);

std::string working_folder();
void set_working_folder(const std::string& path);

// These three only look at the text. The folder of "a.bl" is "."; an absolute `name` stands alone.
std::string_view folder_of(std::string_view path);
std::string_view file_name_of(std::string_view path);
std::string join_path(std::string_view folder, std::string_view name);

}  // namespace bc
