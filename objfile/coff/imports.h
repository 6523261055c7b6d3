// What DLLs offer, read from the DLLs themselves or from import libraries.
#pragma once

#include <memory>
#include <optional>

#include "objfile/bytes.h"
#include "objfile/library.h"
#include "support/function_ref.h"

namespace bc::objfile::coff {

struct ExportDirectory {
    uint32_t flags = 0;
    uint32_t time_stamp = 0;
    uint32_t version = 0;
    uint32_t dll_name = 0;
    uint32_t first_ordinal = 1;
    uint32_t address_count = 0;
    uint32_t name_count = 0;
    uint32_t addresses = 0;
    uint32_t names = 0;
    uint32_t ordinals = 0;
};

std::unique_ptr<SharedLibrary> read_dll(FileView file);

// Reads a member of an import library, in Microsoft's form or in dlltool's, which spreads an import
// over several members. Returns nothing for an ordinary object.
std::optional<Import> read_import(FileView member,
                                  FunctionRef<FileView(std::string_view)> member_defining);

}  // namespace bc::objfile::coff
