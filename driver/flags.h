// The table of command-line flags, from which both the parser and `--help` work.
#pragma once

#include <span>
#include <string_view>

#include "driver/settings.h"

namespace bc::driver {

struct Flag {
    using Action = void (*)(Settings& settings, std::string_view value);

    std::string_view name;
    std::string_view value_name;  // Empty if it takes no value.
    std::string_view help;        // Empty if `--help` leaves it out.
    // Exactly one of these is set. A flag that turns a setting on also takes `=on` and `=off`. An
    // action throws an Error for a bad value.
    bool Settings::* setting = nullptr;
    Action action = nullptr;
    std::string_view refusal = {};  // Why a flag of blc is not taken.
};

struct FlagGroup {
    std::string_view title;
    std::span<const Flag> flags;
};

std::span<const FlagGroup> flag_groups();
const Flag* find_flag(std::string_view name);

}  // namespace bc::driver
