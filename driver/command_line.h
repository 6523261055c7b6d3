// Reads the words of a command line into settings, and explains them.
#pragma once

#include <span>
#include <string>

#include "driver/settings.h"

namespace bc::driver {

// Changes `settings` as the words ask; the compiler's own name is not among them. Throws an Error
// for a line that makes no sense.
void read_command_line(std::span<const std::string> words, Settings& settings);

std::string help_text();

}  // namespace bc::driver
