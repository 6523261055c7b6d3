// Tidies an object before it is written as a file.
#pragma once

#include "objfile/object.h"

namespace bc::objfile {

// Returns a copy in which sections of one kind and name are joined, and undefined symbols that
// nothing uses are gone. So is a nameless symbol for a function that has a named one, which would
// hide the name from other tools. Internal symbols come first, then defined ones, then undefined
// ones, as ELF and Mach-O require. The names still belong to `object`.
Object merge_sections(const Object& object);

}  // namespace bc::objfile
