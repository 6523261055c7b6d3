// Joins objects and libraries into an executable or a shared library for any target.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "objfile/object.h"
#include "support/byte_buffer.h"
#include "support/target.h"
#include "support/thread_pool.h"

namespace bc::linker {

enum class OutputKind : uint8_t {
    executable,
    static_executable,  // With the system's libc.a inside. Linux only.
    shared_library,
};

struct Options {
    Target target;
    OutputKind kind = OutputKind::executable;
    std::string output_path = "out";  // Only names the image: nothing is written.

    std::string_view main_function = "main";  // The start-up code calls it with argc and argv.

    // Paths of objects, archives, shared libraries, linker scripts, import libraries, .tbd files.
    std::vector<std::string> files;
    // As after -l: "z", or ":libz.so.1" for a file's whole name. The C library need not be named.
    std::vector<std::string> libraries;
    // Archives to link whole, needed or not: paths, or "-l" and a name.
    std::vector<std::string> whole_archives;
    std::vector<std::string> library_folders;
    std::vector<std::string> run_paths;
    std::vector<std::string> frameworks;  // macOS only.
    std::vector<std::string> framework_folders;

    std::string soname;              // What programs call a shared library; its file name if empty.
    bool strip = false;              // Leave out the symbol table and debug sections.
    bool export_everything = false;  // Export the global symbols of C objects from an executable.
    bool no_undefined = false;       // A shared library leaves no symbol to the program.
    bool windowed = false;           // Windows: open no console.
};

// Returns the bytes of the file. Throws an Error for a missing or damaged input, and for undefined
// and duplicate symbols, one to a line with who refers to them.
ByteBuffer link(const Options& options, std::span<const objfile::Object* const> objects,
                ThreadPool& pool);

// Applies options as they are written for a system linker ("-lz -L lib -rpath $ORIGIN part.o"), as
// the build API and module.yaml give them. Throws an Error that names an unsupported one.
void apply_linker_flags(std::string_view flags, Options& options);

}  // namespace bc::linker
