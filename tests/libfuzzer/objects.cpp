// Feeds any bytes to the reader of whatever kind of linker input they look like.

#include "linker/script.h"
#include "objfile/archive.h"
#include "objfile/coff/imports.h"
#include "objfile/elf/shared_library.h"
#include "objfile/formats.h"
#include "objfile/macho/libraries.h"
#include "support/error.h"

namespace bc::objfile {
namespace {

void read_any(FileView file);

void question(const SharedLibrary& library) {
    std::vector<std::string_view> names = library.references();
    names.insert(names.end(), {"other_value", "other_function"});
    for (const std::string_view name : names) {
        if (library.find(name)) library.aliases_of(name);
    }
}

void read_members(FileView file) {
    const Archive archive(file);
    for (const Archive::IndexEntry& entry : archive.index()) archive.member_at(entry.member);
    for (const uint64_t offset : archive.member_offsets())
        read_any(archive.member_at(offset).contents);
}

void read_any(FileView file) {
    switch (identify(file)) {
        case FileKind::archive: return read_members(file);
        case FileKind::elf_library: return question(elf::Library(file, "name"));
        case FileKind::pe_image: return question(*coff::read_dll(file));
        case FileKind::macho_library: return question(*macho::read_dylib(file));
        case FileKind::macho_stubs: return question(*macho::read_stubs(file, Arch::arm64));
        case FileKind::macho_universal: return read_any(macho::slice_for(Arch::arm64, file));
        case FileKind::unknown: linker::read_script(file); return;
        case FileKind::coff_import:
        case FileKind::coff_object:
            if (coff::read_import(file, [&](std::string_view) { return file; })) return;
            [[fallthrough]];
        default: read_object(file);
    }
}

}  // namespace
}  // namespace bc::objfile

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
    try {
        bc::objfile::read_any({"input", {bytes, size}});
    } catch (const bc::Error&) {
        return 0;  // Refusing the input is as good as reading it.
    }
    return 0;
}
