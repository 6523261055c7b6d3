// The documentation of one source file, as Markdown.
#pragma once

#include <string>

#include "frontend/source/diagnostics.h"

namespace bc::frontend::doc {

// The file's `//!` lines, and then each public declaration with its `///` lines. The file is only
// parsed; what it loads and imports is not read.
std::string page_of(const SourceFile& file, Diagnostics& diagnostics);

}  // namespace bc::frontend::doc
