// Shows errors and warnings in the way that the settings ask for.
#pragma once

#include <exception>
#include <span>
#include <string>
#include <string_view>

#include "driver/settings.h"
#include "frontend/source/diagnostics.h"
#include "support/process.h"

namespace bc::driver {

bool uses_color(const Settings& settings, Stream stream);

// Returns the exit status that the diagnostics call for.
int report(const Settings& settings, std::span<const frontend::Diagnostic> diagnostics);

// The same for one error without a place.
int report_error(const Settings& settings, frontend::ErrorCode code, std::string text);

// The same for what stopped a command: a bad command line, or a fault of the compiler itself.
int report_failure(const Settings& settings, const std::exception& failure);

// A line about progress, shown only under --verbose.
void report_progress(const Settings& settings, std::string_view text);

}  // namespace bc::driver
