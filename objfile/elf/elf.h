// ELF: the reader and the writer of objects, and what the linker shares with them.
#pragma once

#include <elf.h>

#include <optional>
#include <vector>

#include "objfile/bytes.h"
#include "objfile/object.h"

namespace bc::objfile::elf {

Object read_object(FileView file);
// `object` comes from merge_sections.
std::vector<uint8_t> write_object(const Object& object);

// The header and the sections of any ELF file for one of our targets.
class File {
public:
    explicit File(FileView file);

    const Elf64_Ehdr& header() const { return header_; }
    Target target() const;
    uint32_t section_count() const { return headers_.count<Elf64_Shdr>(); }
    Elf64_Shdr section(uint32_t index) const { return headers_.element<Elf64_Shdr>(index); }
    FileView contents(const Elf64_Shdr& section) const {
        return file_.part(section.sh_offset, section.sh_size);
    }
    // The contents of the section that this one links to: its strings or its symbols.
    FileView linked(const Elf64_Shdr& from) const { return contents(section(from.sh_link)); }
    std::string_view name_of(const Elf64_Shdr& section) const;

private:
    FileView file_;
    Elf64_Ehdr header_;
    FileView headers_;
};

// Filled in as far as all files agree.
Elf64_Ehdr make_header(Arch arch, uint16_t type);

// A section's usual name, type and flags.
struct SectionStyle {
    std::string_view name;
    uint32_t type;
    uint64_t flags;
};
SectionStyle style_of(SectionKind kind);

// All but the name and the place.
Elf64_Sym make_symbol(const Symbol& symbol);
SymbolKind kind_of(const Elf64_Sym& symbol);

std::optional<RelocationKind> relocation_kind(Arch arch, uint32_t type);
// AArch64 has a type for each size of access, so the instruction takes part.
uint32_t relocation_type(Arch arch, RelocationKind kind, uint32_t instruction);

}  // namespace bc::objfile::elf
