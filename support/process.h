// What the running process has around it: standard streams, environment, a clock.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace bc {

enum class Stream : uint8_t { output, error };

// Unbuffered, and after whatever code running in memory has left in C's buffer for the stream.
// Returns whether all of it was written.
bool write_to(Stream stream, std::string_view text);
bool is_terminal(Stream stream);

std::optional<std::string> environment_variable(const char* name);

// The path of the running executable, if the system tells.
std::optional<std::string> executable_path();

// From an arbitrary start.
uint64_t monotonic_nanoseconds();

// Replaces this process by an ELF executable that is in no file. `arguments` starts with the name
// that the program sees as its own.
[[noreturn]] void execute_image(std::span<const uint8_t> image,
                                std::span<const std::string> arguments);

// The same in a child process, which is waited for. Returns its exit status, or 128 plus the number
// of the signal that ended it.
int run_image(std::span<const uint8_t> image, std::span<const std::string> arguments);

}  // namespace bc
