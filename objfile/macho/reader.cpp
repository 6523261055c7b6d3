// Reads a Mach-O object into the model. Its debug sections and unwind tables are left out, since
// they have no relocations for the linker to go by.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "objfile/macho/macho.h"

namespace bc::objfile::macho {
namespace {

std::optional<SectionKind> section_kind(const SectionHeader& header) {
    using namespace section_flag;
    switch (header.flags & type_mask) {
        case zeros: return SectionKind::zeros;
        case constructors: return SectionKind::constructors;
        case destructors: return SectionKind::destructors;
        case thread_data: return SectionKind::thread_data;
        case thread_zeros: return SectionKind::thread_zeros;
        default: break;
    }
    if ((header.flags & debug) || header.name == make_name("__eh_frame") ||
        header.segment == make_name("__LLVM")) {
        return std::nullopt;
    }
    if (header.flags & code) return SectionKind::code;
    const bool constant =
        header.segment == make_name("__TEXT") || header.name == make_name("__const");
    return constant ? SectionKind::constants : SectionKind::data;
}

class Reader {
public:
    explicit Reader(FileView file) : file_(file) {}

    Object read() {
        object_.target = target_of(file_);
        for_each_command(file_, Command::segment, [&](FileView body) {
            for (uint32_t index = 0; index < body.read<Segment>(0).section_count; ++index) {
                read_section(body.from(sizeof(Segment)).element<SectionHeader>(index));
            }
        });
        for_each_symbol(file_, [&](const SymbolRecord& record, std::string_view name) {
            object_.symbols.add(make_symbol(record, name));
        });
        for (Original& section : sections_) {
            section.start = object_.symbols.add(
                {.section = section.id,
                 .binding = Binding::internal,
                 .kind = section.id ? SymbolKind::unknown : SymbolKind::absolute});
        }
        for (const Original& section : sections_) {
            if (!section.id) continue;
            read_relocations(section);
            const uint32_t type = section.header.flags & section_flag::type_mask;
            if (type == section_flag::thread_descriptors) see_through_descriptors(section.id);
        }
        return std::move(object_);
    }

private:
    struct Original {
        SectionHeader header;
        SectionId id{};
        SymbolId start{};
    };

    // A symbol, and the part of the field's value that stands for it already.
    struct Target {
        SymbolId symbol;
        uint64_t address = 0;
    };

    const Original& section_numbered(uint32_t number) const {
        if (number - 1 >= sections_.size())
            file_.damaged("it names a section that it does not have");
        return sections_[number - 1];
    }

    void read_section(const SectionHeader& header) {
        if (std::string_view(header.name.data(), 7) == "__objc_") file_.unsupported("Objective-C");
        sections_.push_back({header});
        const auto kind = section_kind(header);
        if (!kind) return;
        Section section{.kind = *kind, .alignment = 1U << (header.alignment_power % 32)};
        if (is_zero_filled(*kind)) {
            section.zero_size = header.size;
        } else {
            const auto bytes = file_.part(header.file_offset, header.size).bytes();
            section.bytes.assign(bytes.begin(), bytes.end());
        }
        sections_.back().id = object_.sections.add(std::move(section));
    }

    Symbol make_symbol(const SymbolRecord& record, std::string_view name) const {
        using namespace symbol_flag;
        const uint8_t place = record.type & place_mask;
        const bool is_external = (record.type & external) && !(record.type & debug_mask);
        if (is_external && place == 0 && record.value == 0) {
            return {.name = name, .weak = (record.details & weak_reference) != 0};
        }
        Symbol symbol{.name = name,
                      .offset = record.value,
                      .binding = Binding::internal,
                      .kind = SymbolKind::absolute};
        if (is_external)
            symbol.binding = record.type & hidden ? Binding::global : Binding::exported;
        if (is_external && place == 0) {
            const unsigned power = record.details >> 8 & 15;  // Of its alignment, if it gives one.
            symbol.size = static_cast<uint32_t>(record.value);
            symbol.offset = power == 0 ? 16 : 1U << power;
            symbol.kind = SymbolKind::common;
        } else if (place == in_section && !(record.type & debug_mask) &&
                   section_numbered(record.section).id) {
            const Original& section = section_numbered(record.section);
            symbol.section = section.id;
            symbol.offset -= section.header.address;
            symbol.kind =
                section.header.flags & section_flag::code ? SymbolKind::function : SymbolKind::data;
            symbol.weak = (record.details & weak_definition) != 0;
        } else if (is_external && place != absolute && place != in_section) {
            file_.unsupported("a symbol that stands for another");
        }
        return symbol;
    }

    Target target_in(const RelocationRecord& record) const {
        if (!record.names_symbol) {
            const Original& section = section_numbered(record.target);
            return {section.start, section.header.address};
        }
        if (record.target >= object_.symbols.size()) file_.damaged("a relocation names no symbol");
        return {SymbolId(record.target)};
    }

    void read_relocations(const Original& section) {
        const SectionHeader& header = section.header;
        const FileView table = file_.part(header.relocations_offset,
                                          header.relocation_count * sizeof(RelocationRecord));
        const Arch arch = object_.target.arch;
        for (uint32_t index = 0; index < header.relocation_count; ++index) {
            const auto record = table.element<RelocationRecord>(index);
            if (record.type == subtractor_type(arch)) {
                read_difference(section, target_in(record),
                                table.element<RelocationRecord>(++index));
            } else if (arch == Arch::arm64 && record.type == arm64_addend_type) {
                read_relocation(section, table.element<RelocationRecord>(++index),
                                sign_extend(record.target, 24));
            } else {
                read_relocation(section, record, 0);
            }
        }
    }

    uint64_t field_of(const Original& section, const RelocationRecord& record) const {
        const FileView contents(file_.name(), object_.sections[section.id].bytes);
        if (record.size_power == 3) return contents.read<uint64_t>(record.offset);
        return sign_extend(contents.read<uint32_t>(record.offset), 32);
    }

    void add(const Original& section, uint32_t offset, SymbolId symbol, uint64_t addend,
             RelocationKind kind) {
        if (!fits_signed(static_cast<int64_t>(addend), 32))
            file_.unsupported("an addend of over 32 bits");
        object_.sections[section.id].relocations.push_back(
            {offset, symbol, static_cast<int32_t>(addend), kind});
    }

    // On x86-64 a field holds its addend, or for a section its final value in the object itself.
    void read_relocation(const Original& section, const RelocationRecord& record, uint64_t addend) {
        const auto types = relocation_types(object_.target.arch);
        const auto type = std::ranges::find(types, uint8_t(record.type), &RelocationType::type);
        if (type == types.end() || field_size(type->kind) != 1U << record.size_power) {
            file_.unsupported(fmt::format("the relocation type {}", uint32_t{record.type}));
        }
        const Target target = target_in(record);
        if (type->kind == RelocationKind::absolute64) {
            addend = field_of(section, record) - target.address;
        } else if (object_.target.arch == Arch::x86_64) {
            const uint64_t place = section.header.address + record.offset;
            addend = field_of(section, record) +
                     (record.names_symbol ? uint64_t(-4) : place - target.address);
        }
        add(section, record.offset, target.symbol, addend, type->kind);
    }

    // A distance from a place in the field's own section is one from the field, and a little more.
    void read_difference(const Original& section, Target subtracted,
                         const RelocationRecord& record) {
        const Symbol& from = object_.symbols[subtracted.symbol];
        if (from.section != section.id)
            file_.unsupported("the distance between two other sections");
        const Target target = target_in(record);
        const uint64_t addend = field_of(section, record) - target.address + subtracted.address;
        add(section, record.offset, target.symbol, addend + record.offset - from.offset,
            record.size_power == 3 ? RelocationKind::relative64 : RelocationKind::relative32);
    }

    // In the model a thread-local symbol names the initial value, and the linker makes descriptors.
    void see_through_descriptors(SectionId id) {
        Section& descriptors = object_.sections[id];
        for (Symbol& symbol : object_.symbols) {
            if (symbol.section != id || symbol.name.empty()) continue;
            const auto initial = std::ranges::find(
                descriptors.relocations, symbol.offset + offsetof(ThreadDescriptor, offset),
                &Relocation::offset);
            if (initial == descriptors.relocations.end() ||
                !object_.symbols[initial->symbol].section) {
                file_.damaged("a thread-local variable has no initial value");
            }
            symbol.section = object_.symbols[initial->symbol].section;
            symbol.offset = object_.symbols[initial->symbol].offset + initial->addend;
            symbol.kind = SymbolKind::thread_data;
        }
        descriptors = {.kind = SectionKind::data};
    }

    FileView file_;
    std::vector<Original> sections_;
    Object object_;
};

}  // namespace

Object read_object(FileView file) {
    return Reader(file).read();
}

}  // namespace bc::objfile::macho
