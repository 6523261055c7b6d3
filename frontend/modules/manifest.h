// Reads a module's `module.yaml`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "frontend/modules/link_requests.h"
#include "frontend/source/diagnostics.h"
#include "support/target.h"

namespace bc::frontend {

// What applies to one target. Paths are as written.
struct Manifest {
    bool supports_target = true;
    std::vector<std::string> sources;
    LinkRequests link;
};

// Gives nothing after an error.
std::optional<Manifest> read_manifest(const SourceFile& file, Target target,
                                      Diagnostics& diagnostics);

}  // namespace bc::frontend
