// A copy of this process that does one job, and the ways to talk to it and to keep its output.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "support/descriptor.h"
#include "support/function_ref.h"
#include "support/process.h"

namespace bc {

struct Ending {
    int exit_status = 0;
    int signal = 0;  // The one that ended the process, if any did.

    int as_shell_status() const { return signal != 0 ? 128 + signal : exit_status; }
};

// Such as "Segmentation fault".
std::string describe_signal(int signal);

class ChildProcess {
public:
    // Calls `job` in the child, which exits with its result. `channel` is the child's end of the
    // line that `send` and `receive` use; it stays open in a program that replaces the child.
    explicit ChildProcess(FunctionRef<int(int channel)> job);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    // Kills a child that still runs.
    ~ChildProcess();

    void send(std::span<const uint8_t> bytes);
    // Nothing if the time runs out or the child has ended.
    std::optional<uint8_t> receive(int milliseconds);

    // Nothing while the child runs.
    std::optional<Ending> ending();
    // Closes the line and waits.
    Ending wait();
    void send_signal(int signal);

private:
    void collect(int wait_options);

    int id_ = -1;
    Descriptor channel_{-1};
    std::optional<Ending> ending_;
};

// A file in memory that a standard stream can be pointed at.
class CapturedOutput {
public:
    CapturedOutput();

    // From now on, what this process writes to the stream lands here.
    void attach(Stream stream) const;
    uint64_t size() const;
    // Empties the file, and returns at most its last `limit` bytes.
    std::string take(uint64_t limit);

private:
    Descriptor file_;
};

// While one lives, what this process writes to its standard output is dropped.
class MutedOutput {
public:
    MutedOutput();
    MutedOutput(const MutedOutput&) = delete;
    MutedOutput& operator=(const MutedOutput&) = delete;
    ~MutedOutput();

private:
    Descriptor original_;
};

}  // namespace bc
