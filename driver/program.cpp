#include "driver/program.h"

#include <cstdlib>

#include "support/process.h"

namespace bc::driver {

void Program::take_over(std::vector<std::string> arguments) const {
    if (const auto* image = std::get_if<ByteBuffer>(&form_))
        execute_image(image->bytes(), arguments);
    std::vector<char*> argv = argument_vector(arguments);
    std::exit(std::get<Main>(form_)(static_cast<int>(arguments.size()), argv.data()));
}

std::vector<char*> argument_vector(std::span<std::string> arguments) {
    std::vector<char*> argv;
    argv.reserve(arguments.size() + 1);
    for (std::string& argument : arguments) argv.push_back(argument.data());
    argv.push_back(nullptr);
    return argv;
}

}  // namespace bc::driver
