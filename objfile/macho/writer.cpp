// Writes the model as a Mach-O object: one segment, in which the sections have addresses.
#include <algorithm>
#include <bit>

#include "objfile/macho/builder.h"
#include "objfile/merge.h"
#include "support/error.h"

namespace bc::objfile::macho {
namespace {

// A thread-local symbol comes to name a descriptor, which points at the initial value.
void add_descriptors(Object& object) {
    Section descriptors{.kind = SectionKind::data, .alignment = 8, .name = descriptors_name};
    const SymbolId getter = object.symbols.add({.name = thread_descriptor_getter});
    for (uint32_t index = 0; index < getter.index(); ++index) {
        const Symbol variable = object.symbols[SymbolId(index)];
        if (!variable.section || !is_thread_local(object.sections[variable.section].kind)) continue;
        const SymbolId initial = object.symbols.add(
            {.section = variable.section, .offset = variable.offset, .binding = Binding::internal});
        const auto offset = static_cast<uint32_t>(descriptors.size());
        descriptors.bytes.resize(offset + sizeof(ThreadDescriptor));
        descriptors.relocations.push_back({offset, getter});
        descriptors.relocations.push_back(
            {offset + uint32_t{offsetof(ThreadDescriptor, offset)}, initial});
        object.symbols[SymbolId(index)].section = SectionId(object.sections.size());
        object.symbols[SymbolId(index)].offset = offset;
    }
    if (descriptors.size() != 0) object.sections.add(std::move(descriptors));
}

// Each section gets a label at its start, with the index of the section, to measure distances from.
Object with_labels(Object object) {
    IdVector<SymbolId, Symbol> symbols;
    const size_t count = object.sections.size();
    for (const SectionId id : object.sections.ids()) {
        symbols.add({.section = id, .binding = Binding::internal});
    }
    for (const Symbol& symbol : object.symbols) symbols.add(symbol);
    object.symbols = std::move(symbols);
    for (Section& section : object.sections) {
        for (Relocation& each : section.relocations)
            each.symbol = SymbolId(each.symbol.index() + count);
    }
    return merge_sections(object);
}

class Writer {
public:
    explicit Writer(Object object)
        : object_(std::move(object)), headers_(object_.sections.size()) {}

    std::vector<uint8_t> write() {
        file_.put_zeros(head().size());
        segment_.file_offset = file_.size();
        place_sections(false);
        segment_.file_size = segment_.memory_size;
        place_sections(true);
        file_.align(8);
        for (const SectionId id : headers_.ids()) write_relocations(id);
        for (const Symbol& symbol : object_.symbols) add_symbol(symbol);
        symbols_.write(file_, 0);
        std::vector<uint8_t> bytes = file_.take();
        store_all(bytes.data(), head());
        return bytes;
    }

private:
    std::vector<uint8_t> head() const {
        Commands commands;
        commands.add_segment(segment_, {headers_.begin(), headers_.end()});
        commands.add_build_version();
        commands.add_symbols(symbols_);
        return commands.finish(object_.target.arch, FileType::object, 0);
    }

    void place_sections(bool zero_filled) {
        for (const SectionId id : object_.sections.ids()) {
            const Section& section = object_.sections[id];
            SectionHeader& its = headers_[id];
            if (is_zero_filled(section.kind) != zero_filled) continue;
            its = section.name == descriptors_name
                      ? make_descriptor_section()
                      : make_section(section.kind, section.name, holds_addresses(section));
            its.address = align_up(segment_.memory_size, section.alignment);
            its.size = section.size();
            its.alignment_power = static_cast<uint32_t>(std::countr_zero(section.alignment));
            if (!zero_filled) {
                file_.put_zeros(its.address - segment_.memory_size);
                its.file_offset = file_.put_all(section.bytes);
            }
            segment_.memory_size = its.address + its.size;
        }
    }

    uint64_t address_of(const Symbol& symbol) const {
        return symbol.offset + (symbol.section ? headers_[symbol.section].address : 0);
    }

    void add_symbol(const Symbol& symbol) {
        using namespace symbol_flag;
        SymbolRecord record{.value = address_of(symbol)};
        if (symbol.binding != Binding::internal) record.type = external;
        if (symbol.kind == SymbolKind::common) {
            record.value = symbol.size;
            record.details = static_cast<uint16_t>(std::countr_zero(symbol.offset) << 8);
        } else if (symbol.is_defined()) {
            record.type |= (symbol.section ? in_section : absolute) |
                           (symbol.binding == Binding::global ? hidden : 0);
            record.section = symbol.section ? static_cast<uint8_t>(symbol.section.index() + 1) : 0;
        }
        if (symbol.weak) record.details = symbol.is_defined() ? weak_definition : weak_reference;
        if (symbol.name.empty()) {
            symbols_.add_label(record);
        } else {
            symbols_.add(record, symbol.name);
        }
    }

    // Apple's tools list relocations from the last to the first.
    void write_relocations(SectionId id) {
        std::vector<Relocation>& relocations = object_.sections[id].relocations;
        std::ranges::sort(relocations, std::greater(), &Relocation::offset);
        const uint32_t start = file_.size();
        for (const Relocation& relocation : relocations) write_relocation(id, relocation);
        headers_[id].relocation_count = (file_.size() - start) / sizeof(RelocationRecord);
        headers_[id].relocations_offset = start == file_.size() ? 0 : start;
    }

    void write_relocation(SectionId id, const Relocation& relocation) {
        const Arch arch = object_.target.arch;
        const SectionKind section = object_.sections[id].kind;
        const RelocationKind kind = relocation.kind;
        const Symbol& symbol = object_.symbols[relocation.symbol];
        const bool is_distance =
            kind == RelocationKind::relative32 || kind == RelocationKind::relative64;
        if (section == SectionKind::debug && kind == RelocationKind::absolute64 && symbol.section) {
            set_field(id, relocation, static_cast<int64_t>(address_of(symbol)));
            put_record(relocation, {.target = symbol.section.index() + 1, .type = address_type});
        } else if (section == SectionKind::debug) {
            // Debug sections are never joined here: debuggers read them from the object.
            set_field(id, relocation, static_cast<int64_t>(symbol.offset));
        } else if (is_distance && section == SectionKind::call_frames && arch == Arch::x86_64) {
            // Linkers parse these records, and find the function by its address in the object.
            const uint64_t place = headers_[id].address + relocation.offset;
            set_field(id, relocation, static_cast<int64_t>(address_of(symbol) - place));
        } else if (is_distance && section != SectionKind::code) {
            // The symbol's address, less that of the label at the start of this section.
            set_field(id, relocation, -int64_t{relocation.offset});
            put_record(relocation,
                       {.target = id.index(), .names_symbol = true, .type = subtractor_type(arch)});
            put_record(
                relocation,
                {.target = relocation.symbol.index(), .names_symbol = true, .type = address_type});
        } else {
            write_plain_relocation(id, relocation);
        }
    }

    void write_plain_relocation(SectionId id, const Relocation& relocation) {
        const auto types = relocation_types(object_.target.arch);
        const auto type = std::ranges::find(types, relocation.kind, &RelocationType::kind);
        if (type == types.end()) internal_error("a relocation has no Mach-O type");
        if (object_.target.arch == Arch::x86_64 || relocation.kind == RelocationKind::absolute64) {
            set_field(id, relocation, type->is_relative ? 4 : 0);  // From the end of the field.
        } else if (!fits_signed(relocation.addend, 24)) {
            throw Error("Mach-O allows no offset of over 8 MB from a symbol.");
        } else if (relocation.addend != 0) {
            put_record(relocation, {.target = static_cast<uint32_t>(relocation.addend) & 0xff'ffff,
                                    .type = arm64_addend_type});
        }
        put_record(relocation, {.target = relocation.symbol.index(),
                                .is_relative = type->is_relative,
                                .names_symbol = true,
                                .type = type->type});
    }

    // To `value` plus the addend.
    void set_field(SectionId id, const Relocation& relocation, int64_t value) {
        const uint32_t field = headers_[id].file_offset + relocation.offset;
        if (field_size(relocation.kind) == 8) {
            file_.patch(field, value + relocation.addend);
        } else {
            file_.patch(field, static_cast<int32_t>(value + relocation.addend));
        }
    }

    void put_record(const Relocation& relocation, RelocationRecord record) {
        record.offset = relocation.offset;
        record.size_power = field_size(relocation.kind) == 8 ? 3 : 2;
        file_.put(record);
    }

    Object object_;
    Segment segment_{.most_access = 7, .access = 7};
    IdVector<SectionId, SectionHeader> headers_;
    SymbolTable symbols_;
    ByteWriter file_;
};

}  // namespace

std::vector<uint8_t> write_object(Object object) {
    add_descriptors(object);
    return Writer(with_labels(std::move(object))).write();
}

}  // namespace bc::objfile::macho
