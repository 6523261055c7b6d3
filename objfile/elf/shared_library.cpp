#include "objfile/elf/shared_library.h"

#include <fmt/core.h>

#include "support/error.h"

namespace bc::objfile::elf {
namespace {

constexpr uint16_t hidden_version = 0x8000;

std::optional<std::string_view> soname_in(FileView entries, FileView strings) {
    for (uint32_t index = 0; index < entries.count<Elf64_Dyn>(); ++index) {
        const auto entry = entries.element<Elf64_Dyn>(index);
        if (entry.d_tag == DT_SONAME) return strings.string_at(entry.d_un.d_val);
    }
    return std::nullopt;
}

}  // namespace

uint32_t gnu_hash(std::string_view name) {
    uint32_t hash = 5381;
    for (const char letter : name) hash = hash * 33 + static_cast<uint8_t>(letter);
    return hash;
}

Library::Library(FileView file, std::string_view name) : name_(name) {
    const File elf(file);
    target_ = elf.target();
    for (uint32_t index = 0; index < elf.section_count(); ++index) {
        const Elf64_Shdr section = elf.section(index);
        switch (section.sh_type) {
            case SHT_DYNSYM:
                symbols_ = elf.contents(section);
                strings_ = elf.linked(section);
                break;
            case SHT_GNU_HASH: hash_table_ = elf.contents(section); break;
            case SHT_GNU_versym: versions_ = elf.contents(section); break;
            case SHT_GNU_verdef: version_definitions_ = elf.contents(section); break;
            case SHT_DYNAMIC:
                name_ = soname_in(elf.contents(section), elf.linked(section)).value_or(name);
                break;
            default: break;
        }
    }
    if (elf.header().e_type != ET_DYN || symbols_.size() == 0) {
        throw Error(fmt::format("'{}' is neither an object nor a library.", file.name()));
    }
}

std::optional<Import> Library::find(std::string_view symbol) const {
    const auto index = index_of(symbol);
    return index ? std::optional(import_at(*index)) : std::nullopt;
}

std::vector<Import> Library::aliases_of(std::string_view symbol) const {
    const uint32_t original = index_of(symbol).value();
    const uint64_t address = symbols_.element<Elf64_Sym>(original).st_value;
    std::vector<Import> aliases;
    for (uint32_t index = 1; index < symbols_.count<Elf64_Sym>(); ++index) {
        const auto entry = symbols_.element<Elf64_Sym>(index);
        const bool same = entry.st_value == address && kind_of(entry) == SymbolKind::data;
        if (same && index != original && is_visible(index)) aliases.push_back(import_at(index));
    }
    return aliases;
}

std::vector<std::string_view> Library::undefined_names(bool with_weak) const {
    std::vector<std::string_view> names;
    for (uint32_t index = 1; index < symbols_.count<Elf64_Sym>(); ++index) {
        const auto entry = symbols_.element<Elf64_Sym>(index);
        const bool counts = with_weak || ELF64_ST_BIND(entry.st_info) != STB_WEAK;
        if (entry.st_shndx == SHN_UNDEF && counts) names.push_back(name_at(index));
    }
    return names;
}

std::optional<uint32_t> Library::index_of(std::string_view symbol) const {
    const auto matches = [&](uint32_t index) {
        return name_at(index) == symbol && is_visible(index);
    };
    if (hash_table_.size() == 0) {
        for (uint32_t index = 1; index < symbols_.count<Elf64_Sym>(); ++index) {
            if (matches(index)) return index;
        }
        return std::nullopt;
    }
    const auto header = hash_table_.read<GnuHashHeader>(0);
    if (header.bucket_count == 0) return std::nullopt;
    const FileView buckets =
        hash_table_.from(sizeof header + header.filter_words * sizeof(uint64_t));
    const FileView chains = buckets.from(header.bucket_count * sizeof(uint32_t));
    const uint32_t hash = gnu_hash(symbol);
    auto index = buckets.element<uint32_t>(hash % header.bucket_count);
    for (bool last = index == 0; !last; ++index) {
        const auto link = chains.element<uint32_t>(index - header.first_hashed);
        if ((link | 1) == (hash | 1) && matches(index)) return index;
        last = link & 1;
    }
    return std::nullopt;
}

// Old versions of a symbol serve only the programs that were linked with them.
bool Library::is_visible(uint32_t index) const {
    const auto entry = symbols_.element<Elf64_Sym>(index);
    if (entry.st_shndx == SHN_UNDEF || ELF64_ST_BIND(entry.st_info) == STB_LOCAL) return false;
    return versions_.size() == 0 || !(versions_.element<uint16_t>(index) & hidden_version);
}

std::string_view Library::name_at(uint32_t index) const {
    return strings_.string_at(symbols_.element<Elf64_Sym>(index).st_name);
}

std::string_view Library::version_at(uint32_t index) const {
    if (versions_.size() == 0 || version_definitions_.size() == 0) return {};
    const auto version = versions_.element<uint16_t>(index);
    if (version <= VER_NDX_GLOBAL) return {};
    for (uint64_t offset = 0;;) {
        const auto definition = version_definitions_.read<Elf64_Verdef>(offset);
        if (definition.vd_ndx == version) {
            const auto name = version_definitions_.read<Elf64_Verdaux>(offset + definition.vd_aux);
            return strings_.string_at(name.vda_name);
        }
        if (definition.vd_next == 0) return {};
        offset += definition.vd_next;
    }
}

Import Library::import_at(uint32_t index) const {
    const auto entry = symbols_.element<Elf64_Sym>(index);
    const SymbolKind kind = kind_of(entry);
    return {.library = name_,
            .name = name_at(index),
            .version = version_at(index),
            .kind = kind == SymbolKind::indirect_function ? SymbolKind::function : kind,
            .size = static_cast<uint32_t>(entry.st_size)};
}

}  // namespace bc::objfile::elf
