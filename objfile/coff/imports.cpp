#include "objfile/coff/imports.h"

#include "objfile/coff/coff.h"
#include "objfile/formats.h"
#include "support/files.h"

namespace bc::objfile::coff {
namespace {

std::optional<SectionHeader> section_at(const File& image, uint32_t address) {
    for (uint32_t index = 0; index < image.section_count(); ++index) {
        const SectionHeader section = image.section(index);
        if (address - section.address < section.memory_size) return section;
    }
    return std::nullopt;
}

std::optional<SectionHeader> section_named(const File& object, std::string_view name) {
    for (uint32_t index = 0; index < object.section_count(); ++index) {
        if (object.section_name(index) == name) return object.section(index);
    }
    return std::nullopt;
}

// Microsoft's form. The symbol's name follows, then the DLL's, and perhaps the export's.
struct ShortImport {
    std::array<uint8_t, 16> head;
    uint16_t ordinal;
    uint16_t is_data : 2;
    uint16_t name_type : 3;
};

Import read_short_import(FileView member) {
    enum NameType : uint8_t { by_ordinal, as_it_is, without_prefix, undecorated, given_apart };
    const auto header = member.read<ShortImport>(0);
    const std::string_view symbol = member.string_at(sizeof header);
    const FileView after_symbol = member.from(sizeof header + symbol.size() + 1);
    Import import{.library = after_symbol.string_at(0),
                  .name = symbol,
                  .kind = header.is_data ? SymbolKind::data : SymbolKind::function};
    const int name_type = header.name_type;
    if (name_type == by_ordinal) {
        import.name = {};
        import.ordinal = header.ordinal;
    } else if (name_type == given_apart) {
        import.name = after_symbol.string_at(import.library.size() + 1);
    } else if (name_type != as_it_is) {
        if (symbol.find_first_of("?@_") == 0) import.name.remove_prefix(1);
        if (name_type == undecorated) import.name = import.name.substr(0, import.name.find('@'));
    }
    return import;
}

// Each of dlltool's members refers to one other: an import to the library's head, and the head to
// the tail, which holds the DLL's name.
FileView follow(FileView member, FunctionRef<FileView(std::string_view)> member_defining) {
    const File object(member);
    for (uint32_t index = 0; index < object.symbol_count(); ++index) {
        const SymbolRecord record = object.symbol(index);
        if (record.storage == StorageClass::external && record.section == 0) {
            return member_defining(object.symbol_name(index));
        }
        index += record.auxiliary_count;
    }
    member.damaged("it names no DLL");
}

}  // namespace

std::unique_ptr<SharedLibrary> read_dll(FileView file) {
    constexpr uint64_t signature_offset_field = 0x3c;
    const uint64_t header = file.read<uint32_t>(signature_offset_field) + sizeof "PE\0";
    const File image(file, header);
    const auto at = [&](uint32_t address) {
        const auto section = section_at(image, address);
        if (!section) file.damaged("an address lies in no section");
        return image.contents(*section).from(address - section->address);
    };
    auto library = std::make_unique<ListedLibrary>(std::string(file_name_of(file.name())));
    constexpr uint64_t export_entry = sizeof(FileHeader) + 112;  // The first of the directories.
    const auto start = file.read<uint32_t>(header + export_entry);
    const auto size = file.read<uint32_t>(header + export_entry + 4);
    if (start == 0) return library;
    const auto directory = at(start).read<ExportDirectory>(0);
    for (uint32_t index = 0; index < directory.name_count; ++index) {
        const auto ordinal = at(directory.ordinals).element<uint16_t>(index);
        const auto address = at(directory.addresses).element<uint32_t>(ordinal);
        const auto section = section_at(image, address);
        const bool forwarded = address - start < size;
        const bool is_code = forwarded || (section && (section->flags & section_flag::execute));
        library->add(at(at(directory.names).element<uint32_t>(index)).string_at(0),
                     is_code ? SymbolKind::function : SymbolKind::data);
    }
    return library;
}

std::optional<Import> read_import(FileView member,
                                  FunctionRef<FileView(std::string_view)> member_defining) {
    if (identify(member) == FileKind::coff_import) return read_short_import(member);
    const File object(member);
    const auto slot = section_named(object, ".idata$5");
    if (!slot) return std::nullopt;

    const File tail(follow(follow(member, member_defining), member_defining));
    const auto dll_name = section_named(tail, ".idata$7");
    if (!dll_name) member.damaged("it names no DLL");
    const auto stub = section_named(object, ".text");
    Import import{.library = tail.contents(*dll_name).string_at(0),
                  .kind = stub && stub->file_size != 0 ? SymbolKind::function : SymbolKind::data};
    if (const auto name = section_named(object, ".idata$6"); name && name->file_size != 0) {
        import.name = object.contents(*name).string_at(2);
    } else {
        import.ordinal = object.contents(*slot).read<uint16_t>(0);
    }
    return import;
}

}  // namespace bc::objfile::coff
