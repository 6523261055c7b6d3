// The versions that bc reports.
#pragma once

#include <string_view>

namespace bc::driver {

constexpr std::string_view compiler_version = "0.1.0";
constexpr std::string_view language_version = "0.14.0";

}  // namespace bc::driver
