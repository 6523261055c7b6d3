// What the command line and the imported modules ask of the linker.
#pragma once

#include <string>
#include <vector>

namespace bc::frontend {

struct LinkRequests {
    // Shared libraries, without prefix or extension.
    std::vector<std::string> run_time_libraries;
    std::vector<std::string> compile_time_libraries;
    std::vector<std::string> library_folders;
    // Text for the linker's command line, as the modules give it.
    std::vector<std::string> linker_options;
};

}  // namespace bc::frontend
