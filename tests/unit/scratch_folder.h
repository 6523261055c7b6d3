// A temporary folder for one test, removed with all that it holds.
#pragma once

#include <ftw.h>

#include <cstdio>
#include <cstdlib>
#include <string>

#include "support/error.h"
#include "support/files.h"
#include "support/process.h"

namespace bc {

class ScratchFolder {
public:
    ScratchFolder() : path_(environment_variable("TMPDIR").value_or("/tmp") + "/bc-test-XXXXXX") {
        if (!mkdtemp(path_.data())) throw Error("Cannot make a temporary folder.");
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() {
        const auto remove = [](const char* path, const struct stat*, int, FTW*) {
            return std::remove(path);
        };
        nftw(path_.c_str(), remove, 16, FTW_DEPTH | FTW_PHYS);
    }

    const std::string& path() const { return path_; }
    std::string operator/(std::string_view name) const { return join_path(path_, name); }

private:
    std::string path_;
};

}  // namespace bc
