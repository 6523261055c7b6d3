#include "support/error.h"

#include <fmt/core.h>

#include "support/crash_report.h"

namespace bc {

void internal_error(std::string_view what) {
    const std::string_view function = CompilingFunction::current();
    if (function.empty()) throw InternalError(std::string(what));
    throw InternalError(fmt::format("in '{}': {}", function, what));
}

}  // namespace bc
