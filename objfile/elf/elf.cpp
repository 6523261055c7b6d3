#include "objfile/elf/elf.h"

#include <fmt/core.h>

#include "support/error.h"

namespace bc::objfile::elf {

File::File(FileView file) : file_(file), header_(file.read<Elf64_Ehdr>(0)) {
    const bool known_machine = header_.e_machine == EM_X86_64 || header_.e_machine == EM_AARCH64;
    if (header_.e_ident[EI_CLASS] != ELFCLASS64 || !known_machine) {
        throw Error(fmt::format("'{}' is for another kind of processor.", file.name()));
    }
    // A count that is too large for the header is kept in the first section.
    const bool many = header_.e_shnum == 0 && header_.e_shoff != 0;
    const uint64_t count = many ? file.read<Elf64_Shdr>(header_.e_shoff).sh_size : header_.e_shnum;
    headers_ = file.part(header_.e_shoff, count * sizeof(Elf64_Shdr));
}

Target File::target() const {
    return {header_.e_machine == EM_X86_64 ? Arch::x86_64 : Arch::arm64, System::linux_gnu};
}

std::string_view File::name_of(const Elf64_Shdr& section) const {
    const bool far = header_.e_shstrndx == SHN_XINDEX;
    const uint32_t names = far ? this->section(0).sh_link : header_.e_shstrndx;
    return contents(this->section(names)).string_at(section.sh_name);
}

Elf64_Ehdr make_header(Arch arch, uint16_t type) {
    return {
        .e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
        .e_type = type,
        .e_machine = static_cast<uint16_t>(arch == Arch::x86_64 ? EM_X86_64 : EM_AARCH64),
        .e_version = EV_CURRENT,
        .e_ehsize = sizeof(Elf64_Ehdr),
        .e_shentsize = sizeof(Elf64_Shdr),
    };
}

SectionStyle style_of(SectionKind kind) {
    constexpr uint64_t writable = SHF_ALLOC | SHF_WRITE;
    switch (kind) {
        case SectionKind::code: return {".text", SHT_PROGBITS, SHF_ALLOC | SHF_EXECINSTR};
        case SectionKind::constants: return {".rodata", SHT_PROGBITS, SHF_ALLOC};
        case SectionKind::data: return {".data", SHT_PROGBITS, writable};
        case SectionKind::zeros: return {".bss", SHT_NOBITS, writable};
        case SectionKind::thread_data: return {".tdata", SHT_PROGBITS, writable | SHF_TLS};
        case SectionKind::thread_zeros: return {".tbss", SHT_NOBITS, writable | SHF_TLS};
        case SectionKind::constructors: return {".init_array", SHT_INIT_ARRAY, writable};
        case SectionKind::destructors: return {".fini_array", SHT_FINI_ARRAY, writable};
        case SectionKind::call_frames: return {".eh_frame", SHT_PROGBITS, SHF_ALLOC};
        case SectionKind::function_table: return {".pdata", SHT_PROGBITS, SHF_ALLOC};
        case SectionKind::debug: break;
    }
    return {".debug", SHT_PROGBITS, 0};
}

Elf64_Sym make_symbol(const Symbol& symbol) {
    unsigned type = STT_NOTYPE;
    if (symbol.kind == SymbolKind::function) type = STT_FUNC;
    if (symbol.kind == SymbolKind::data || symbol.kind == SymbolKind::common) type = STT_OBJECT;
    if (symbol.kind == SymbolKind::thread_data) type = STT_TLS;
    if (symbol.kind == SymbolKind::indirect_function) type = STT_GNU_IFUNC;
    unsigned binding = symbol.weak ? STB_WEAK : STB_GLOBAL;
    if (symbol.binding == Binding::internal) binding = STB_LOCAL;
    const bool hidden = symbol.binding == Binding::global && symbol.is_defined();
    return {.st_info = static_cast<uint8_t>(ELF64_ST_INFO(binding, type)),
            .st_other = static_cast<uint8_t>(hidden ? STV_HIDDEN : STV_DEFAULT),
            .st_size = symbol.size};
}

SymbolKind kind_of(const Elf64_Sym& symbol) {
    switch (ELF64_ST_TYPE(symbol.st_info)) {
        case STT_FUNC: return SymbolKind::function;
        case STT_OBJECT: return SymbolKind::data;
        case STT_TLS: return SymbolKind::thread_data;
        case STT_GNU_IFUNC: return SymbolKind::indirect_function;
        default: return SymbolKind::unknown;
    }
}

}  // namespace bc::objfile::elf
