// Relocatable objects as files: ELF for Linux, COFF for Windows, Mach-O for macOS.
#pragma once

#include <cstdint>
#include <vector>

#include "objfile/bytes.h"
#include "objfile/object.h"

namespace bc::objfile {

enum class FileKind : uint8_t {
    unknown,
    archive,
    elf_object,
    elf_library,
    coff_object,
    coff_import,  // One symbol of an import library.
    pe_image,
    macho_object,
    macho_library,
    macho_universal,  // One file for each of several architectures.
    macho_stubs,      // A .tbd file: what a library exports, as text.
    llvm_bitcode,
};

FileKind identify(FileView file);

// The object's names point into `file`. Throws an Error if it is damaged, is no object, or uses
// what the model cannot say; what is returned is consistent, whatever the file held.
Object read_object(FileView file);

// In the format of the object's target.
std::vector<uint8_t> write_object(const Object& object);

}  // namespace bc::objfile
