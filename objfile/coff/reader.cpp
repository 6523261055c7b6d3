// Reads a COFF object into the model. Windows code reaches a DLL's symbol X through a pointer,
// named __imp_X or .refptr.X; such references become ones to the linker's own slot for X.
#include <fmt/core.h>

#include <optional>

#include "objfile/coff/coff.h"

namespace bc::objfile::coff {
namespace {

constexpr std::string_view import_prefix = "__imp_";
constexpr std::string_view pointer_section_prefix = ".rdata$.refptr.";

enum class Selection : uint8_t { no_duplicates = 1, associative = 5 };

// The auxiliary record after a section's own symbol.
struct SectionDefinition {
    std::array<uint32_t, 3> sizes_and_checksum;
    uint16_t leader;  // The section that an associative one goes with.
    Selection selection;
};

// A common symbol gives no alignment.
constexpr uint32_t common_alignment = 32;

std::optional<SectionKind> section_kind(uint32_t flags, std::string_view name) {
    using namespace section_flag;
    const auto is = [&](auto... prefixes) { return (name.starts_with(prefixes) || ...); };
    if (is(".debug_")) return SectionKind::debug;
    if ((flags & (information | remove)) || is(".debug$", ".eh_frame", pointer_section_prefix)) {
        return std::nullopt;
    }
    if (is(".pdata")) return SectionKind::function_table;
    if (is(".tls")) return SectionKind::thread_data;
    if (is(".ctors", ".CRT$XC", ".CRT$XI")) return SectionKind::constructors;
    if (is(".dtors", ".CRT$XP", ".CRT$XT")) return SectionKind::destructors;
    if (flags & (code | execute)) return SectionKind::code;
    if (flags & zeros) return SectionKind::zeros;
    return flags & write ? SectionKind::data : SectionKind::constants;
}

// COFF has one type for every distance, but a call should not count as taking an address.
bool follows_call_or_jump(uint32_t field, FileView contents) {
    const uint8_t opcode = field == 0 ? 0 : contents.read<uint8_t>(field - 1);
    return opcode == 0xe8 || opcode == 0xe9;
}

class Reader {
public:
    explicit Reader(FileView view) : view_(view), file_(view), pointees_(file_.symbol_count()) {}

    Object read() {
        object_.target = {Arch::x86_64, System::windows};
        for (uint32_t index = 0; index < file_.section_count(); ++index)
            ids_.push_back(read_section(index));
        object_.symbols.resize(file_.symbol_count(),
                               {.binding = Binding::internal, .kind = SymbolKind::absolute});
        for_each_symbol(&Reader::read_symbol);
        for_each_symbol(&Reader::read_weak_default);
        for_each_symbol(&Reader::read_group);
        for_each_symbol(&Reader::read_association);
        for (uint32_t index = 0; index < file_.section_count(); ++index) {
            if (file_.section_name(index) == ".drectve")
                read_exports(file_.contents(file_.section(index)).text());
            if (ids_[index]) read_relocations(index);
        }
        return std::move(object_);
    }

private:
    void for_each_symbol(void (Reader::*visit)(uint32_t, const SymbolRecord&)) {
        for (uint32_t index = 0; index < file_.symbol_count(); ++index) {
            const SymbolRecord record = file_.symbol(index);
            (this->*visit)(index, record);
            index += record.auxiliary_count;
        }
    }

    SectionId id_of(int number) const {
        if (number > std::ssize(ids_)) view_.damaged("it names a section that it does not have");
        return number > 0 ? ids_[number - 1] : SectionId();
    }

    SectionId read_section(uint32_t index) {
        const SectionHeader header = file_.section(index);
        const std::string_view name = file_.section_name(index);
        if (name.starts_with(".rsrc")) view_.unsupported("resources");
        const auto kind = section_kind(header.flags, name);
        if (!kind) return {};
        Section section{.kind = *kind, .alignment = alignment_in(header.flags), .name = name};
        if (kind == SectionKind::zeros) {
            section.zero_size = header.file_size;
        } else {
            const auto bytes = file_.contents(header).bytes();
            section.bytes.assign(bytes.begin(), bytes.end());
        }
        return object_.sections.add(std::move(section));
    }

    void read_symbol(uint32_t index, const SymbolRecord& record) {
        Symbol symbol{.name = file_.symbol_name(index),
                      .section = id_of(record.section),
                      .offset = record.value};
        const bool external =
            record.storage == StorageClass::external || record.storage == StorageClass::weak;
        if (!external || symbol.name.starts_with(".weak.")) symbol.binding = Binding::internal;
        if (record.type == function_type) symbol.kind = SymbolKind::function;
        if (external && record.section == 0 && record.value != 0) {
            symbol = {.name = symbol.name,
                      .size = record.value,
                      .offset = common_alignment,
                      .kind = SymbolKind::common};
        } else if (external && record.section == 0 && symbol.name.starts_with(import_prefix)) {
            symbol.name.remove_prefix(import_prefix.size());
            pointees_[index] = SymbolId(index);
        } else if (record.section > 0 && !symbol.section) {
            note_pointer(index, record.section - 1);
            return;
        } else if (record.section < 0 || (record.section == 0 && !external)) {
            symbol.kind = SymbolKind::absolute;
        }
        object_.symbols[SymbolId(index)] = symbol;
    }

    void note_pointer(uint32_t symbol, uint32_t section) {
        if (!file_.section_name(section).starts_with(pointer_section_prefix)) return;
        const FileView relocations = file_.relocations(file_.section(section));
        pointees_[symbol] = SymbolId(relocations.read<RelocationRecord>(0).symbol);
    }

    // A weak symbol names another, which stands in if nothing defines it.
    void read_weak_default(uint32_t index, const SymbolRecord& record) {
        if (record.storage != StorageClass::weak) return;
        const SymbolRecord fallback = file_.symbol(file_.record(index + 1).read<uint32_t>(0));
        Symbol& symbol = object_.symbols[SymbolId(index)];
        symbol.weak = true;
        symbol.section = id_of(fallback.section);
        symbol.offset = fallback.value;
    }

    // The record after a COMDAT section's own symbol says how duplicates are treated.
    std::optional<Selection> selection_of(uint32_t index, const SymbolRecord& record) const {
        const bool describes_section = record.storage == StorageClass::internal &&
                                       record.type == 0 && record.auxiliary_count > 0 &&
                                       id_of(record.section);
        if (!describes_section ||
            !(file_.section(record.section - 1).flags & section_flag::comdat)) {
            return std::nullopt;
        }
        return file_.record(index + 1).read<SectionDefinition>(0).selection;
    }

    // The section's next symbol names its group. gcc gives unwind tables none.
    void read_group(uint32_t index, const SymbolRecord& record) {
        const SectionId id = id_of(record.section);
        if (!id) return;
        Section& section = object_.sections[id];
        if (const auto selection = selection_of(index, record)) {
            const bool shared =
                selection != Selection::no_duplicates && selection != Selection::associative;
            if (shared) section.group = section.name;
        } else if (!section.group.empty() && section.group.data() == section.name.data()) {
            section.group =
                record.storage == StorageClass::external ? file_.symbol_name(index) : "";
        }
    }

    void read_association(uint32_t index, const SymbolRecord& record) {
        if (selection_of(index, record) != Selection::associative) return;
        const SectionId leader = id_of(file_.record(index + 1).read<SectionDefinition>(0).leader);
        if (leader) object_.sections[id_of(record.section)].group = object_.sections[leader].group;
    }

    // The directives are linker options, among them -export:NAME and /EXPORT:"NAME",DATA.
    void read_exports(std::string_view directives) {
        for (size_t colon = 0;
             (colon = directives.find(':', colon + 1)) != std::string_view::npos;) {
            const std::string_view option = directives.substr(0, colon);
            if (!option.ends_with("export") && !option.ends_with("EXPORT")) continue;
            std::string_view name = directives.substr(colon + 1);
            if (name.starts_with('"')) name.remove_prefix(1);
            name = name.substr(0, name.find_first_of(std::string_view("\", \0", 4)));
            for (Symbol& symbol : object_.symbols) {
                const bool meant =
                    symbol.binding == Binding::global && symbol.is_defined() && symbol.name == name;
                if (meant) symbol.binding = Binding::exported;
            }
        }
    }

    void read_relocations(uint32_t index) {
        const SectionHeader header = file_.section(index);
        const FileView table = file_.relocations(header);
        for (uint32_t entry = 0; entry < table.count<RelocationRecord>(); ++entry) {
            const auto record = table.element<RelocationRecord>(entry);
            if (record.type == RelocationType::none) continue;
            Relocation relocation = convert(record, file_.contents(header));
            if (record.symbol < pointees_.size() && pointees_[record.symbol]) {
                if (relocation.kind != RelocationKind::relative32)
                    view_.unsupported("the address of an import's slot");
                relocation.kind = RelocationKind::x64_got;
                relocation.symbol = pointees_[record.symbol];
            }
            object_.sections[ids_[index]].relocations.push_back(relocation);
        }
    }

    // The addend is in the field.
    Relocation convert(RelocationRecord record, FileView contents) const {
        Relocation relocation{record.offset, SymbolId(record.symbol),
                              contents.read<int32_t>(record.offset)};
        const auto type = static_cast<uint16_t>(record.type);
        if (record.type >= RelocationType::relative32 &&
            record.type <= RelocationType::relative32_5) {
            relocation.kind = follows_call_or_jump(record.offset, contents)
                                  ? RelocationKind::x64_call
                                  : RelocationKind::relative32;
            // Each type's number happens to be the distance from the field to where it counts from.
            relocation.addend = static_cast<int32_t>(int64_t{relocation.addend} - type);
        } else if (record.type == RelocationType::address32) {
            relocation.kind = RelocationKind::absolute32;
        } else if (record.type == RelocationType::image_offset32) {
            relocation.kind = RelocationKind::image_offset32;
        } else if (record.type == RelocationType::section_offset32) {
            relocation.kind = RelocationKind::section_offset32;
        } else if (record.type != RelocationType::address64) {
            view_.unsupported(fmt::format("the relocation type {}", type));
        } else if (contents.read<int64_t>(record.offset) != relocation.addend) {
            view_.unsupported("an addend of over 32 bits");
        }
        return relocation;
    }

    FileView view_;
    File file_;
    std::vector<SectionId> ids_;
    std::vector<SymbolId> pointees_;  // For each symbol that is such a pointer, what it points at.
    Object object_;
};

}  // namespace

Object read_object(FileView file) {
    return Reader(file).read();
}

}  // namespace bc::objfile::coff
