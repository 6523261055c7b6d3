// The small linker scripts that stand in for libraries, such as libc.so and libm.a.
#pragma once

#include <string_view>
#include <vector>

#include "objfile/bytes.h"

namespace bc::linker {

struct ScriptInput {
    std::string_view name;  // A path, or "-l" and a library's name.
    bool as_needed = false;
};

// Throws an Error if the file is no script, or does more than name inputs.
std::vector<ScriptInput> read_script(objfile::FileView file);

}  // namespace bc::linker
