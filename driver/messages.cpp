#include "driver/messages.h"

#include <fmt/core.h>

#include <new>

#include "support/crash_report.h"
#include "support/error.h"

namespace bc::driver {

bool uses_color(const Settings& settings, Stream stream) {
    return !settings.no_color && environment_variable("NO_COLOR").value_or("").empty() &&
           environment_variable("TERM") != "dumb" && is_terminal(stream);
}

int report(const Settings& settings, std::span<const frontend::Diagnostic> diagnostics) {
    if (diagnostics.empty()) return 0;
    const frontend::DiagnosticStyle style{uses_color(settings, Stream::error), settings.full_paths};
    std::string text;
    int errors = 0;
    for (const frontend::Diagnostic& diagnostic : diagnostics) {
        const bool is_hidden = diagnostic.is_error() ? ++errors > settings.error_limit
                                                     : settings.no_warnings || settings.silent;
        if (is_hidden) continue;
        text += settings.json_diagnostics ? frontend::render_json(diagnostic)
                                          : frontend::render(diagnostic, style);
    }
    if (errors > settings.error_limit && !settings.json_diagnostics) {
        text += fmt::format("{} more not shown; --error-limit raises the limit.\n",
                            errors - settings.error_limit);
    }
    write_to(Stream::error, text);
    return frontend::exit_status(diagnostics);
}

int report_error(const Settings& settings, frontend::ErrorCode code, std::string text) {
    const frontend::Diagnostic diagnostic{code, {}, std::move(text)};
    return report(settings, {&diagnostic, 1});
}

int report_failure(const Settings& settings, const std::exception& failure) {
    if (dynamic_cast<const std::bad_alloc*>(&failure)) {
        return report_error(settings, frontend::ErrorCode::limit_exceeded, "Out of memory.");
    }
    const bool is_internal = !dynamic_cast<const Error*>(&failure);
    const char* label = is_internal ? "internal compiler error" : "error";
    const bool color = uses_color(settings, Stream::error);
    write_to(Stream::error, fmt::format("{}{}:{} {}\n", color ? "\033[1;31m" : "", label,
                                        color ? "\033[0m" : "", failure.what()));
    return is_internal ? internal_error_status : 1;
}

void report_progress(const Settings& settings, std::string_view text) {
    if (settings.verbose && !settings.silent)
        write_to(Stream::error, fmt::format("bc: {}\n", text));
}

}  // namespace bc::driver
