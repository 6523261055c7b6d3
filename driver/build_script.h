// Runs build.bl inside the compiler.
//
// The build API is the BL module lib/build. It turns each target into a command line, so a script
// can ask for nothing that the command line cannot, and this side stays small.
#pragma once

#include "driver/compilation.h"
#include "driver/settings.h"
#include "support/function_ref.h"

namespace bc::driver {

// The settings with which to compile the script itself.
Settings settings_for_script(const Settings& settings);

// Runs a compiled script, whose targets start from `settings` and are built by `build_target`.
// Returns the exit status of the first target that failed, or 0.
int run_build_script(const Compilation& script, const Settings& settings,
                     FunctionRef<int(const Settings&)> build_target);

}  // namespace bc::driver
