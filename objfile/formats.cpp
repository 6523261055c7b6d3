#include "objfile/formats.h"

#include <fmt/core.h>

#include <bit>

#include "objfile/coff/coff.h"
#include "objfile/elf/elf.h"
#include "objfile/macho/macho.h"
#include "objfile/merge.h"
#include "support/error.h"

namespace bc::objfile {
namespace {

using namespace std::string_view_literals;

bool is_possible_alignment(uint64_t alignment) {
    return std::has_single_bit(alignment) && alignment <= uint64_t{2} << 20;
}

void check_section(const Object& object, const Section& section, FileView file) {
    if (!is_possible_alignment(section.alignment)) {
        file.damaged("a section has an impossible alignment");
    }
    if (!fits_unsigned(section.size(), 40)) file.damaged("a section has an impossible size");
    for (const Relocation& relocation : section.relocations) {
        if (uint64_t{relocation.offset} + field_size(relocation.kind) > section.bytes.size()) {
            file.damaged("a relocation lies outside its section");
        }
        if (relocation.symbol.index() >= object.symbols.size()) {
            file.damaged("a relocation names no symbol");
        }
    }
}

void check_symbol(const Object& object, const Symbol& symbol, FileView file) {
    if (symbol.section && symbol.section.index() >= object.sections.size()) {
        file.damaged("a symbol lies in no section");
    }
    if (symbol.kind == SymbolKind::common && !is_possible_alignment(symbol.offset)) {
        file.damaged("a symbol has an impossible alignment");
    }
}

Object read_unchecked(FileView file) {
    switch (identify(file)) {
        case FileKind::elf_object: return elf::read_object(file);
        case FileKind::coff_object: return coff::read_object(file);
        case FileKind::macho_object: return macho::read_object(file);
        case FileKind::llvm_bitcode: file.unsupported("link-time optimization (-flto)");
        default: throw Error(fmt::format("'{}' is not an object file.", file.name()));
    }
}

}  // namespace

FileKind identify(FileView file) {
    const std::string_view text = file.text();
    if (text.starts_with("!<arch>\n") || text.starts_with("!<thin>\n")) return FileKind::archive;
    if (text.starts_with("\177ELF")) {
        const bool is_object = file.read<Elf64_Half>(offsetof(Elf64_Ehdr, e_type)) == ET_REL;
        return is_object ? FileKind::elf_object : FileKind::elf_library;
    }
    if (text.starts_with("\xcf\xfa\xed\xfe")) {
        const bool is_object = file.read<macho::Header>(0).type == macho::FileType::object;
        return is_object ? FileKind::macho_object : FileKind::macho_library;
    }
    if (text.starts_with("\xca\xfe\xba\xbe")) return FileKind::macho_universal;
    if (text.starts_with("---")) return FileKind::macho_stubs;
    if (text.starts_with("\x64\x86")) return FileKind::coff_object;
    if (text.starts_with("\0\0\xff\xff\0\0"sv)) return FileKind::coff_import;
    if (text.starts_with("MZ")) return FileKind::pe_image;
    if (text.starts_with("BC\xc0\xde") || text.starts_with("\xde\xc0\x17\x0b")) {
        return FileKind::llvm_bitcode;
    }
    return FileKind::unknown;
}

Object read_object(FileView file) {
    Object object = read_unchecked(file);
    object.name = file.name();
    for (const Section& section : object.sections) check_section(object, section, file);
    for (const Symbol& symbol : object.symbols) check_symbol(object, symbol, file);
    return object;
}

std::vector<uint8_t> write_object(const Object& object) {
    Object merged = merge_sections(object);
    switch (object.target.system) {
        case System::windows: return coff::write_object(std::move(merged));
        case System::macos: return macho::write_object(std::move(merged));
        case System::linux_gnu: break;
    }
    return elf::write_object(merged);
}

}  // namespace bc::objfile
