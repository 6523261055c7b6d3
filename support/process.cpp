#include "support/process.h"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <vector>

#include "support/descriptor.h"
#include "support/error.h"
#include "support/files.h"

namespace bc {
namespace {

FILE* file_of(Stream stream) {
    return stream == Stream::output ? stdout : stderr;
}

[[noreturn]] void fail_to_start() {
    throw Error(fmt::format("Cannot start the program: {}.", std::strerror(errno)));
}

// All that starting an image needs, prepared ahead since a forked child must not allocate.
class Launch {
public:
    Launch(std::span<const uint8_t> image, std::span<const std::string> arguments)
        : file_(memfd_create("bc-program", MFD_CLOEXEC)) {
        if (!file_ || !write_all(file_.number(), image)) fail_to_start();
        for (const std::string& argument : arguments) {
            arguments_.push_back(const_cast<char*>(argument.c_str()));
        }
        arguments_.push_back(nullptr);
        std::fflush(nullptr);
    }

    // Returns only on failure.
    void execute() const { fexecve(file_.number(), arguments_.data(), environ); }

private:
    Descriptor file_;
    std::vector<char*> arguments_;
};

}  // namespace

bool write_to(Stream stream, std::string_view text) {
    std::fflush(file_of(stream));
    return write_all(fileno(file_of(stream)),
                     {reinterpret_cast<const uint8_t*>(text.data()), text.size()});
}

bool is_terminal(Stream stream) {
    return isatty(fileno(file_of(stream))) == 1;
}

std::optional<std::string> environment_variable(const char* name) {
    const char* value = std::getenv(name);
    if (!value) return std::nullopt;
    return value;
}

std::optional<std::string> executable_path() {
    return real_path("/proc/self/exe");
}

uint64_t monotonic_nanoseconds() {
    timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return static_cast<uint64_t>(now.tv_sec) * 1'000'000'000 + static_cast<uint64_t>(now.tv_nsec);
}

void execute_image(std::span<const uint8_t> image, std::span<const std::string> arguments) {
    const Launch launch(image, arguments);
    launch.execute();
    fail_to_start();
}

int run_image(std::span<const uint8_t> image, std::span<const std::string> arguments) {
    const Launch launch(image, arguments);
    const pid_t child = fork();
    if (child < 0) fail_to_start();
    if (child == 0) {
        launch.execute();
        std::perror("Cannot start the program");
        _exit(127);
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) fail_to_start();
    }
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

}  // namespace bc
