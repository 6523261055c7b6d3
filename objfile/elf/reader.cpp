// Reads an ELF relocatable object into the model.
#include <fmt/core.h>

#include "objfile/elf/elf.h"

namespace bc::objfile::elf {
namespace {

// Nothing for sections that do not reach the output.
std::optional<SectionKind> section_kind(const Elf64_Shdr& header, std::string_view name) {
    const uint64_t flags = header.sh_flags;
    const bool zeros = header.sh_type == SHT_NOBITS;
    if (!(flags & SHF_ALLOC)) {
        const bool debug = header.sh_type == SHT_PROGBITS && name.starts_with(".debug_");
        return debug ? std::optional(SectionKind::debug) : std::nullopt;
    }
    if (header.sh_type == SHT_NOTE || (flags & SHF_EXCLUDE)) return std::nullopt;
    if (flags & SHF_TLS) return zeros ? SectionKind::thread_zeros : SectionKind::thread_data;
    if (zeros) return SectionKind::zeros;
    if (header.sh_type == SHT_INIT_ARRAY || header.sh_type == SHT_PREINIT_ARRAY ||
        name.starts_with(".ctors")) {
        return SectionKind::constructors;
    }
    if (header.sh_type == SHT_FINI_ARRAY || name.starts_with(".dtors"))
        return SectionKind::destructors;
    if (name == ".eh_frame") return SectionKind::call_frames;
    if (flags & SHF_EXECINSTR) return SectionKind::code;
    if (name.starts_with(".data.rel.ro")) return SectionKind::constants;
    return flags & SHF_WRITE ? SectionKind::data : SectionKind::constants;
}

class Reader {
public:
    explicit Reader(FileView view) : view_(view), file_(view) {}

    Object read() {
        object_.target = file_.target();
        for_each_section([&](const Elf64_Shdr& header) {
            if (header.sh_flags & SHF_COMPRESSED) keep_debug_ = false;
            if (header.sh_type == SHT_SYMTAB_SHNDX) far_indices_ = file_.contents(header);
        });
        for_each_section([&](const Elf64_Shdr& header) { ids_.push_back(read_section(header)); });
        for_each_section([&](const Elf64_Shdr& header) {
            if (header.sh_type == SHT_SYMTAB) read_symbols(header);
            if (header.sh_type == SHT_GROUP) read_group(header);
            if (header.sh_type == SHT_RELA) read_relocations(header);
            if (header.sh_type == SHT_REL) view_.unsupported("relocations without addends");
        });
        return std::move(object_);
    }

private:
    template <typename Visit>
    void for_each_section(const Visit& visit) {
        for (uint32_t index = 0; index < file_.section_count(); ++index)
            visit(file_.section(index));
    }

    SectionId id_of(uint32_t index) const {
        if (index >= ids_.size()) view_.damaged("it names a section that it does not have");
        return ids_[index];
    }

    SectionId read_section(const Elf64_Shdr& header) {
        const std::string_view name = file_.name_of(header);
        const auto kind = section_kind(header, name);
        if (!kind || (kind == SectionKind::debug && !keep_debug_)) return {};
        const auto alignment = static_cast<uint32_t>(header.sh_addralign);
        Section section{.kind = *kind, .alignment = alignment ? alignment : 1};
        if (name != style_of(*kind).name) section.name = name;
        if (is_zero_filled(*kind)) {
            section.zero_size = header.sh_size;
        } else {
            const auto bytes = file_.contents(header).bytes();
            section.bytes.assign(bytes.begin(), bytes.end());
        }
        return object_.sections.add(std::move(section));
    }

    void read_symbols(const Elf64_Shdr& header) {
        const FileView table = file_.contents(header);
        const FileView names = file_.linked(header);
        for (uint32_t index = 0; index < table.count<Elf64_Sym>(); ++index) {
            const auto entry = table.element<Elf64_Sym>(index);
            const std::string_view name = names.string_at(entry.st_name);
            if (name == "__gnu_lto_slim") view_.unsupported("link-time optimization (-flto)");
            object_.symbols.add(make_symbol(entry, index, name));
        }
    }

    Symbol make_symbol(const Elf64_Sym& entry, uint32_t index, std::string_view name) const {
        Symbol symbol{.name = name,
                      .size = static_cast<uint32_t>(entry.st_size),
                      .offset = entry.st_value,
                      .kind = kind_of(entry)};
        const unsigned binding = ELF64_ST_BIND(entry.st_info);
        const unsigned visibility = ELF64_ST_VISIBILITY(entry.st_other);
        symbol.weak = binding == STB_WEAK || binding == STB_GNU_UNIQUE;
        if (entry.st_shndx == SHN_UNDEF && binding != STB_LOCAL) return symbol;

        if (visibility == STV_DEFAULT || visibility == STV_PROTECTED)
            symbol.binding = Binding::exported;
        if (binding == STB_LOCAL) symbol.binding = Binding::internal;
        if (entry.st_shndx == SHN_COMMON && binding != STB_LOCAL) {
            symbol.kind = SymbolKind::common;
        } else if (entry.st_shndx != SHN_ABS) {
            const bool far = entry.st_shndx == SHN_XINDEX;
            symbol.section = id_of(far ? far_indices_.element<uint32_t>(index) : entry.st_shndx);
        }
        if (!symbol.is_defined()) symbol.kind = SymbolKind::absolute;
        return symbol;
    }

    void read_group(const Elf64_Shdr& header) {
        const FileView words = file_.contents(header);
        if (words.element<uint32_t>(0) != GRP_COMDAT) return;
        const auto key = file_.linked(header).element<Elf64_Sym>(header.sh_info);
        const std::string_view name =
            ELF64_ST_TYPE(key.st_info) == STT_SECTION
                ? file_.name_of(file_.section(key.st_shndx))
                : file_.linked(file_.section(header.sh_link)).string_at(key.st_name);
        for (uint32_t index = 1; index < words.count<uint32_t>(); ++index) {
            const SectionId member = id_of(words.element<uint32_t>(index));
            if (member) object_.sections[member].group = name;
        }
    }

    void read_relocations(const Elf64_Shdr& header) {
        const SectionId id = id_of(header.sh_info);
        if (!id) return;
        const FileView table = file_.contents(header);
        for (uint32_t index = 0; index < table.count<Elf64_Rela>(); ++index) {
            const auto entry = table.element<Elf64_Rela>(index);
            const auto type = static_cast<uint32_t>(ELF64_R_TYPE(entry.r_info));
            if (type == 0) continue;
            const auto kind = relocation_kind(object_.target.arch, type);
            if (!kind) view_.unsupported(fmt::format("the relocation type {}", type));
            if (!fits_signed(entry.r_addend, 32)) view_.unsupported("an addend of over 32 bits");
            object_.sections[id].relocations.push_back(
                {static_cast<uint32_t>(entry.r_offset), SymbolId(ELF64_R_SYM(entry.r_info)),
                 static_cast<int32_t>(entry.r_addend), *kind});
        }
    }

    FileView view_;
    File file_;
    FileView far_indices_ = view_.part(0, 0);
    bool keep_debug_ = true;  // Compressed debug sections are left out, and so are their fellows.
    std::vector<SectionId> ids_;  // By the file's index.
    Object object_;
};

}  // namespace

Object read_object(FileView file) {
    return Reader(file).read();
}

}  // namespace bc::objfile::elf
