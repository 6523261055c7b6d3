// The C functions and variables that code running in memory can reach.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bc {

// Looks in the table of what is linked into bc itself. Null if the name is not there.
void* find_host_symbol(std::string_view name);

// The variable that the code generator defines for backtraces. The table has an empty one, for
// compile-time code.
constexpr std::string_view code_map_name = "__bc_code_map";

// Code in memory passes one of these to the host function `__bc_thread_local`, which returns the
// calling thread's copy of the variable. Its address is the variable's identity.
struct ThreadLocalDescriptor {
    uint64_t size;
    uint64_t alignment;
    const void* initial_bytes;  // Null for zeros.
};

// Shared libraries opened for compile-time calls. They stay loaded. In a static bc they bring a
// second C library with its own heap, and open only beside the glibc that bc was built with.
class HostLibraries {
public:
    // `path` is a path, or a file name for the system to search. Throws an Error on failure.
    void open(const std::string& path);

    // Looks in the opened libraries, in order, and then in the system's C and maths libraries. Null
    // if none has the name.
    void* find(std::string_view name);

private:
    std::vector<void*> handles_;
};

}  // namespace bc
