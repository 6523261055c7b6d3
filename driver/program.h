// A compiled program that can run without being written to a file.
#pragma once

#include <span>
#include <string>
#include <variant>
#include <vector>

#include "support/byte_buffer.h"

namespace bc::driver {

class Program {
public:
    using Main = int (*)(int argc, char** argv);

    Program() = default;
    // Code that has been loaded into this process.
    explicit Program(Main main) : form_(main) {}
    // An executable, for a program that needs more of C than is linked into bc.
    explicit Program(ByteBuffer image) : form_(std::move(image)) {}

    // Gives this process over to the program. `arguments` starts with its name.
    [[noreturn]] void take_over(std::vector<std::string> arguments) const;

private:
    std::variant<Main, ByteBuffer> form_;
};

// C's `argv` for the arguments, which must outlive it.
std::vector<char*> argument_vector(std::span<std::string> arguments);

}  // namespace bc::driver
