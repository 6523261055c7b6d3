#include "support/files.h"

#include <dirent.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

#include "support/descriptor.h"
#include "support/error.h"

namespace bc {
namespace {

[[noreturn]] void fail(std::string_view action, std::string_view path, int cause = errno) {
    throw Error(fmt::format("Cannot {} '{}': {}.", action, path, std::strerror(cause)));
}

std::optional<struct stat> status_of(const std::string& path) {
    struct stat status{};
    if (stat(path.c_str(), &status) != 0) return std::nullopt;
    return status;
}

size_t readable_size(const Descriptor& file, const std::string& path) {
    struct stat status{};
    if (!file || fstat(file.number(), &status) != 0) fail("read", path);
    if (S_ISDIR(status.st_mode)) fail("read", path, EISDIR);
    return static_cast<size_t>(status.st_size);
}

// Puts off the signals that end a process, whichever thread gets them, so that none leaves a
// temporary file behind. A file that grows past its limit becomes a failed write instead.
class InterruptsHeld {
public:
    InterruptsHeld() {
        struct sigaction action{};
        action.sa_flags = SA_RESTART;
        action.sa_handler = [](int signal) { arrived = signal; };
        for (size_t i = 0; i < signals.size(); ++i) sigaction(signals[i], &action, &before_[i]);
    }
    InterruptsHeld(const InterruptsHeld&) = delete;
    InterruptsHeld& operator=(const InterruptsHeld&) = delete;
    ~InterruptsHeld() {
        for (size_t i = 0; i < signals.size(); ++i) sigaction(signals[i], &before_[i], nullptr);
        if (const int signal = arrived.exchange(0); signal != 0 && signal != SIGXFSZ)
            std::raise(signal);
    }

private:
    static constexpr std::array signals = {SIGINT, SIGTERM, SIGHUP, SIGXFSZ};
    static inline std::atomic<int> arrived = 0;
    std::array<struct sigaction, signals.size()> before_{};
};

// Renaming over a file makes ext4 start writing the new one to disk at once, which takes longer
// than a small build. Exchanging the two names is as atomic, and does not.
bool move_into_place(const std::string& temporary, const std::string& path) {
    if (renameat2(AT_FDCWD, temporary.c_str(), AT_FDCWD, path.c_str(), RENAME_EXCHANGE) == 0) {
        unlink(temporary.c_str());
        return true;
    }
    return std::rename(temporary.c_str(), path.c_str()) == 0;
}

void replace_file(const std::string& path, std::span<const uint8_t> bytes, FileMode mode) {
    const InterruptsHeld held;
    const std::string temporary = join_path(folder_of(path), fmt::format(".bc-{}.tmp", gettid()));
    const mode_t permissions = mode == FileMode::executable ? 0777 : 0666;
    const auto create = [&] {
        return open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, permissions);
    };
    Descriptor file(create());
    if (!file && errno == EEXIST && unlink(temporary.c_str()) == 0) file = Descriptor(create());
    if (!file) fail("write", path);
    if (write_all(file.number(), bytes) && file.close() && move_into_place(temporary, path)) return;
    const int cause = errno;
    unlink(temporary.c_str());
    fail("write", path, cause);
}

}  // namespace

std::string read_file(const std::string& path, size_t spare_capacity) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    // One byte more than expected finds the end of a plain file; a pipe makes the buffer grow.
    std::string text(readable_size(file, path) + spare_capacity + 1, '\0');
    size_t length = 0;
    while (true) {
        if (length + spare_capacity == text.size()) text.resize(text.size() * 2 + 4096);
        const ssize_t count =
            read(file.number(), text.data() + length, text.size() - spare_capacity - length);
        if (count == 0) break;
        if (count < 0 && errno != EINTR) fail("read", path);
        if (count > 0) length += static_cast<size_t>(count);
    }
    text.resize(length);
    return text;
}

MappedFile::MappedFile(const std::string& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    const size_t size = readable_size(file, path);
    if (size == 0) return;
    const void* start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.number(), 0);
    if (start == MAP_FAILED) fail("read", path);
    bytes_ = {static_cast<const uint8_t*>(start), size};
}

MappedFile::MappedFile(MappedFile&& other) noexcept : bytes_(std::exchange(other.bytes_, {})) {}

MappedFile& MappedFile::operator=(MappedFile&& other) noexcept {
    std::swap(bytes_, other.bytes_);
    return *this;
}

MappedFile::~MappedFile() {
    if (!bytes_.empty()) munmap(const_cast<uint8_t*>(bytes_.data()), bytes_.size());
}

void write_file(const std::string& path, std::span<const uint8_t> bytes, FileMode mode) {
    const auto old = status_of(path);
    if (!old || S_ISREG(old->st_mode)) {
        replace_file(old ? real_path(path).value_or(path) : path, bytes, mode);
        return;
    }
    const Descriptor device(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (!device || !write_all(device.number(), bytes)) fail("write", path);
}

void write_file(const std::string& path, std::string_view text, FileMode mode) {
    write_file(path, {reinterpret_cast<const uint8_t*>(text.data()), text.size()}, mode);
}

bool path_exists(const std::string& path) {
    return status_of(path).has_value();
}

bool is_file(const std::string& path) {
    const auto status = status_of(path);
    return status && !S_ISDIR(status->st_mode);
}

bool is_folder(const std::string& path) {
    const auto status = status_of(path);
    return status && S_ISDIR(status->st_mode);
}

bool is_same_file(const std::string& first, const std::string& second) {
    const auto one = status_of(first);
    const auto other = one ? status_of(second) : std::nullopt;
    return one && other && one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

std::optional<std::string> real_path(const std::string& path) {
    std::array<char, PATH_MAX> resolved;
    if (!realpath(path.c_str(), resolved.data())) return std::nullopt;
    return resolved.data();
}

std::vector<std::string> list_folder(const std::string& path) {
    const std::unique_ptr<DIR, int (*)(DIR*)> folder(opendir(path.c_str()), closedir);
    if (!folder) fail("list", path);
    std::vector<std::string> names;
    while (const dirent* entry = readdir(folder.get())) {
        const std::string_view name = entry->d_name;
        if (name != "." && name != "..") names.emplace_back(name);
    }
    std::sort(names.begin(), names.end());
    return names;
}

void make_folders(const std::string& path) {
    if (is_folder(path)) return;
    const std::string parent(folder_of(path));
    if (parent != path) make_folders(parent);
    if (mkdir(path.c_str(), 0777) == 0) return;
    const int cause = errno;
    if (!is_folder(path)) fail("make the folder", path, cause);
}

void rename_path(const std::string& from, const std::string& to) {
    if (rename(from.c_str(), to.c_str()) != 0) fail("rename", from);
}

std::string working_folder() {
    std::array<char, PATH_MAX> path;
    if (!getcwd(path.data(), path.size())) fail("find the folder", ".");
    return path.data();
}

void set_working_folder(const std::string& path) {
    if (chdir(path.c_str()) != 0) fail("enter", path);
}

std::string_view folder_of(std::string_view path) {
    const size_t slash = path.rfind('/');
    if (slash == std::string_view::npos) return ".";
    return path.substr(0, std::max<size_t>(slash, 1));
}

std::string_view file_name_of(std::string_view path) {
    return path.substr(path.rfind('/') + 1);
}

std::string join_path(std::string_view folder, std::string_view name) {
    if (folder.empty() || name.starts_with('/')) return std::string(name);
    return fmt::format("{}{}{}", folder, folder.ends_with('/') ? "" : "/", name);
}

}  // namespace bc
