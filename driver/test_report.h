// Picks the tests of a compiled program, has them run, and says how they did.
#pragma once

#include "driver/compilation.h"
#include "driver/settings.h"

namespace bc::driver {

// Returns the number of failed tests, as far as an exit status can hold it. Outside `bc test` the
// report is blc's, and the tests' output is not captured.
int run_tests(const Settings& settings, const Compilation& compilation);

}  // namespace bc::driver
