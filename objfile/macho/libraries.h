// What macOS' shared libraries offer, read from the libraries or from their .tbd files.
#pragma once

#include <memory>

#include "objfile/library.h"
#include "objfile/macho/macho.h"

namespace bc::objfile::macho {

std::unique_ptr<SharedLibrary> read_dylib(FileView file);

// Versions 2 to 4, which are YAML.
std::unique_ptr<SharedLibrary> read_stubs(FileView file, Arch arch);

// The part of a universal file that is for one architecture.
FileView slice_for(Arch arch, FileView file);

}  // namespace bc::objfile::macho
