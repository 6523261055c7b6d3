// Puts parts of the embedded standard library on the disk, for people and projects that want files.
#pragma once

#include <span>
#include <string>

#include "driver/embedded_library.h"
#include "frontend/source/source_file.h"

namespace bc::driver {

// Null for a file that was read from the disk.
const EmbeddedFile* embedded_file_of(const frontend::SourceFile& file);

// The folder in the user's cache that holds the whole library. It is brought up to date first.
std::string unpacked_library_folder();

// Copies the importable standard modules to which any of `files` belong into `folder`.
void bundle_used_modules(std::span<const frontend::SourceFile* const> files,
                         const std::string& folder);

// Replaces the copies in `folder` whose `version` is lower than the library's. An old copy is kept
// with `.bak` after its name.
void renew_bundled_modules(const std::string& folder);

}  // namespace bc::driver
