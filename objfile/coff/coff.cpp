#include "objfile/coff/coff.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>

namespace bc::objfile::coff {

uint32_t flags_of(SectionKind kind) {
    using namespace section_flag;
    switch (kind) {
        case SectionKind::code: return code | read | execute;
        case SectionKind::zeros: return zeros | read | write;
        case SectionKind::data:
        case SectionKind::thread_data:
        case SectionKind::thread_zeros: return data | read | write;
        case SectionKind::debug: return data | read | discardable;
        default: return data | read;
    }
}

uint32_t alignment_flags(uint32_t alignment) {
    return static_cast<uint32_t>(std::bit_width(std::min(alignment, 8192U))) << 20;
}

uint32_t alignment_in(uint32_t flags) {
    const uint32_t field = flags >> 20 & 15;
    return field == 0 ? 16 : 1U << (field - 1);
}

File::File(FileView file, uint64_t start) : file_(file) {
    const auto header = file.read<FileHeader>(start);
    if (header.machine != machine_x64) file.unsupported("another processor than x86-64");
    sections_ = file.part(start + sizeof header + header.optional_header_size,
                          header.section_count * sizeof(SectionHeader));
    symbols_ = file.part(header.symbols_offset, header.symbol_count * sizeof(SymbolRecord));
    const FileView rest = file.from(header.symbols_offset + symbols_.size());
    strings_ = rest.part(0, header.symbols_offset == 0 ? 0 : rest.read<uint32_t>(0));
}

std::string_view File::section_name(uint32_t index) const {
    const std::string_view name = sections_.part(index * sizeof(SectionHeader), 8).string_at(0);
    if (!name.starts_with('/')) return name;
    uint32_t offset = 0;
    std::from_chars(name.data() + 1, name.data() + name.size(), offset);
    return strings_.string_at(offset);
}

FileView File::relocations(const SectionHeader& section) const {
    const FileView table = file_.from(section.relocations_offset);
    if (!(section.flags & section_flag::many_relocations)) {
        return table.part(0, section.relocation_count * sizeof(RelocationRecord));
    }
    return table.part(0, table.read<uint32_t>(0) * sizeof(RelocationRecord))
        .from(sizeof(RelocationRecord));
}

std::string_view File::symbol_name(uint32_t index) const {
    const FileView name = record(index).part(0, 8);
    return name.read<uint32_t>(0) == 0 ? strings_.string_at(name.read<uint32_t>(4))
                                       : name.string_at(0);
}

std::array<char, 8> SymbolTable::section_name(std::string_view name) {
    std::array<char, 8> field{};
    if (name.size() <= field.size()) {
        name.copy(field.data(), field.size());
    } else {
        fmt::format("/{}", strings_.put_string(name)).copy(field.data(), field.size());
    }
    return field;
}

void SymbolTable::add(const Symbol& symbol, uint32_t section_number, uint64_t value) {
    SymbolRecord record{.value = static_cast<uint32_t>(value),
                        .section = static_cast<int16_t>(section_number),
                        .type = symbol.kind == SymbolKind::function ? function_type : uint16_t{0},
                        .storage = symbol.binding == Binding::internal ? StorageClass::internal
                                                                       : StorageClass::external};
    const std::string_view name = symbol.name.empty() ? ".L" : symbol.name;
    if (name.size() <= record.name.size()) {
        name.copy(record.name.data(), record.name.size());
    } else {
        const uint32_t offset = strings_.put_string(name);
        std::memcpy(&record.name[4], &offset, sizeof offset);
    }
    records_.put(record);
}

std::vector<uint8_t> SymbolTable::finish() {
    strings_.patch(0, strings_.size());
    records_.put_all(strings_.bytes());
    return records_.take();
}

}  // namespace bc::objfile::coff
