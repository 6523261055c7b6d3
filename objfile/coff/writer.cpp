// Writes the model as a COFF object.
#include <fmt/core.h>

#include <string>

#include "objfile/coff/coff.h"
#include "support/error.h"

namespace bc::objfile::coff {
namespace {

std::string_view name_of(const Section& section) {
    if (!section.name.empty()) return section.name;
    switch (section.kind) {
        case SectionKind::code: return ".text";
        case SectionKind::data: return ".data";
        case SectionKind::zeros: return ".bss";
        case SectionKind::thread_data:
        case SectionKind::thread_zeros: return ".tls$";
        case SectionKind::constructors: return ".CRT$XCU";
        case SectionKind::destructors: return ".CRT$XTU";
        case SectionKind::function_table: return ".pdata";
        default: return ".rdata";
    }
}

RelocationType type_of(RelocationKind kind) {
    switch (kind) {
        case RelocationKind::absolute64: return RelocationType::address64;
        case RelocationKind::absolute32: return RelocationType::address32;
        case RelocationKind::image_offset32: return RelocationType::image_offset32;
        case RelocationKind::relative32:
        case RelocationKind::x64_call: return RelocationType::relative32;
        case RelocationKind::section_offset32:
        case RelocationKind::tls_offset32: return RelocationType::section_offset32;
        default: internal_error("a relocation has no COFF type");
    }
}

// Windows' linkers make no slots, so the object brings its own.
void add_slots(Object& object) {
    Section slots{.kind = SectionKind::constants, .alignment = 8};
    const SectionId slots_id(object.sections.size());
    IdVector<SymbolId, SymbolId> slot_of(object.symbols.size());
    for (Section& section : object.sections) {
        for (Relocation& relocation : section.relocations) {
            if (relocation.kind != RelocationKind::x64_got) continue;
            SymbolId& slot = slot_of[relocation.symbol];
            if (!slot) {
                slot = object.symbols.add(
                    {.section = slots_id, .offset = slots.size(), .binding = Binding::internal});
                slots.relocations.push_back(
                    {static_cast<uint32_t>(slots.size()), relocation.symbol});
                slots.bytes.resize(slots.size() + 8);
            }
            relocation = {relocation.offset, slot, relocation.addend, RelocationKind::relative32};
        }
    }
    if (slots.size() != 0) object.sections.add(std::move(slots));
}

std::string export_directives(const Object& object) {
    std::string directives;
    for (const Symbol& symbol : object.symbols) {
        if (symbol.binding != Binding::exported || !symbol.section || symbol.name == "main")
            continue;
        const bool is_code = object.sections[symbol.section].kind == SectionKind::code;
        directives += fmt::format(" -export:{}{}", symbol.name, is_code ? "" : ",data");
    }
    return directives;
}

void write_relocations(const Section& section, SectionHeader& header, ByteWriter& file) {
    if (section.relocations.empty()) return;
    header.relocations_offset = file.size();
    const auto count = static_cast<uint32_t>(section.relocations.size());
    header.relocation_count = count < UINT16_MAX ? static_cast<uint16_t>(count) : UINT16_MAX;
    if (count >= UINT16_MAX) {
        header.flags |= section_flag::many_relocations;
        file.put(RelocationRecord{count + 1, 0, RelocationType::none});
    }
    for (const Relocation& relocation : section.relocations) {
        const RelocationType type = type_of(relocation.kind);
        file.put(RelocationRecord{relocation.offset, relocation.symbol.index(), type});
        const uint32_t field = header.file_offset + relocation.offset;
        if (type == RelocationType::address64) {
            file.patch(field, int64_t{relocation.addend});
        } else {
            file.patch(field, relocation.addend + (type == RelocationType::relative32 ? 4 : 0));
        }
    }
}

SectionHeader write_section(const Section& section, SymbolTable& symbols, ByteWriter& file) {
    SectionHeader header{.name = symbols.section_name(name_of(section)),
                         .file_size = static_cast<uint32_t>(section.size()),
                         .flags = flags_of(section.kind) | alignment_flags(section.alignment)};
    if (section.kind == SectionKind::zeros) return header;
    header.file_offset = file.put_all(section.bytes);
    file.put_zeros(section.zero_size);
    write_relocations(section, header, file);
    return header;
}

}  // namespace

std::vector<uint8_t> write_object(Object object) {
    add_slots(object);
    const std::string directives = export_directives(object);
    const size_t section_count = object.sections.size() + !directives.empty();
    ByteWriter file;
    SymbolTable symbols;
    file.put_zeros(sizeof(FileHeader) + section_count * sizeof(SectionHeader));
    uint32_t next_header = sizeof(FileHeader);
    for (const Section& section : object.sections) {
        file.patch(next_header, write_section(section, symbols, file));
        next_header += sizeof(SectionHeader);
    }
    if (!directives.empty()) {
        file.patch(next_header, SectionHeader{.name = symbols.section_name(".drectve"),
                                              .file_size = static_cast<uint32_t>(directives.size()),
                                              .file_offset = file.put_all(directives),
                                              .flags = section_flag::information |
                                                       section_flag::remove | alignment_flags(1)});
    }
    for (const Symbol& symbol : object.symbols) {
        uint32_t section = symbol.section ? symbol.section.index() + 1 : 0;
        if (symbol.kind == SymbolKind::absolute) section = static_cast<uint16_t>(absolute_section);
        symbols.add(symbol, section,
                    symbol.kind == SymbolKind::common ? symbol.size : symbol.offset);
    }
    file.patch(0, FileHeader{.section_count = static_cast<uint16_t>(section_count),
                             .symbols_offset = file.size(),
                             .symbol_count = symbols.count()});
    file.put_all(symbols.finish());
    return file.take();
}

}  // namespace bc::objfile::coff
