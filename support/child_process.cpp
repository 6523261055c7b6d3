#include "support/child_process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "support/error.h"

namespace bc {
namespace {

// Out of the way of the descriptors that a program opens for itself.
constexpr int first_channel_number = 100;
constexpr int failed_to_start = 127;

[[noreturn]] void fail(std::string_view action) {
    throw Error(fmt::format("Cannot {}: {}.", action, std::strerror(errno)));
}

[[noreturn]] void be_child(FunctionRef<int(int)> job, int channel) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    const int moved = fcntl(channel, F_DUPFD, first_channel_number);
    const int inherited = moved >= 0 ? moved : dup(channel);
    close(channel);
    try {
        std::exit(job(inherited));
    } catch (const std::exception& error) {
        write_to(Stream::error, fmt::format("error: {}\n", error.what()));
        _exit(failed_to_start);
    }
}

}  // namespace

std::string describe_signal(int signal) {
    return strsignal(signal);
}

ChildProcess::ChildProcess(FunctionRef<int(int)> job) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        fail("start a process");
    }
    channel_ = Descriptor(ends[0]);
    const Descriptor other_end(ends[1]);
    std::fflush(nullptr);
    id_ = fork();
    if (id_ < 0) fail("start a process");
    if (id_ == 0) {
        channel_.close();
        be_child(job, other_end.number());
    }
}

ChildProcess::~ChildProcess() {
    send_signal(SIGKILL);
    collect(0);
}

void ChildProcess::send(std::span<const uint8_t> bytes) {
    // A child that has gone is noticed by the next `receive`.
    ::send(channel_.number(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

std::optional<uint8_t> ChildProcess::receive(int milliseconds) {
    pollfd wanted{channel_.number(), POLLIN, 0};
    if (poll(&wanted, 1, milliseconds) <= 0) return std::nullopt;
    uint8_t byte = 0;
    if (read(channel_.number(), &byte, 1) == 1) return byte;
    // The line closes a moment before the process can be collected.
    poll(nullptr, 0, 1);
    return std::nullopt;
}

std::optional<Ending> ChildProcess::ending() {
    collect(WNOHANG);
    return ending_;
}

Ending ChildProcess::wait() {
    channel_.close();
    collect(0);
    return *ending_;
}

void ChildProcess::send_signal(int signal) {
    if (!ending_) kill(id_, signal);
}

void ChildProcess::collect(int wait_options) {
    while (!ending_) {
        int status = 0;
        const pid_t changed = waitpid(id_, &status, wait_options);
        if (changed == 0) return;
        if (changed < 0 && errno == EINTR) continue;
        if (changed < 0) {
            ending_ = Ending{failed_to_start};
        } else {
            ending_ =
                WIFSIGNALED(status) ? Ending{0, WTERMSIG(status)} : Ending{WEXITSTATUS(status)};
        }
    }
}

CapturedOutput::CapturedOutput() : file_(memfd_create("bc-output", MFD_CLOEXEC)) {
    if (!file_ || fcntl(file_.number(), F_SETFL, O_APPEND) != 0) fail("capture output");
}

void CapturedOutput::attach(Stream stream) const {
    std::fflush(nullptr);
    dup2(file_.number(), stream == Stream::output ? STDOUT_FILENO : STDERR_FILENO);
}

uint64_t CapturedOutput::size() const {
    struct stat status{};
    return fstat(file_.number(), &status) == 0 ? static_cast<uint64_t>(status.st_size) : 0;
}

std::string CapturedOutput::take(uint64_t limit) {
    const uint64_t total = size();
    std::string text(std::min(total, limit), '\0');
    const auto start = static_cast<off_t>(total - text.size());
    const ssize_t count = pread(file_.number(), text.data(), text.size(), start);
    if (count < 0 || ftruncate(file_.number(), 0) != 0) fail("read the captured output");
    text.resize(static_cast<size_t>(count));
    return text;
}

MutedOutput::MutedOutput() : original_(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)) {
    CapturedOutput().attach(Stream::output);
}

MutedOutput::~MutedOutput() {
    std::fflush(stdout);
    dup2(original_.number(), STDOUT_FILENO);
}

}  // namespace bc
