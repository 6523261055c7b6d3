// Writes the model as an ELF relocatable object. The model's sections keep their order after the
// null section; the symbol table, the strings and the relocations follow. The symbols start with
// one for each section.
#include <string>

#include "objfile/elf/elf.h"

namespace bc::objfile::elf {
namespace {

// In a shared library another module may replace an exported symbol, so linkers refuse a fixed
// distance to one. They accept the distance to its section.
bool goes_by_section(RelocationKind kind, const Symbol& symbol) {
    using enum RelocationKind;
    const bool is_distance = kind == relative32 || kind == arm64_page || kind == arm64_low12;
    return is_distance && symbol.binding == Binding::exported && symbol.section &&
           symbol.kind != SymbolKind::indirect_function && !symbol.weak;
}

class Writer {
public:
    explicit Writer(const Object& object)
        : object_(object), symbol_table_(static_cast<uint32_t>(object.sections.size()) + 1) {}

    std::vector<uint8_t> write() {
        file_.put_zeros(sizeof(Elf64_Ehdr));
        strings_.put_string("");
        headers_.emplace_back();
        for (const Section& section : object_.sections) write_section(section);
        write_symbols();
        const size_t string_table = headers_.size();
        add_section(".strtab", {.sh_type = SHT_STRTAB, .sh_addralign = 1}, {});
        uint32_t index = 0;
        for (const Section& section : object_.sections) write_relocations(section, ++index);
        // Its presence tells the linker that the stack need not be executable.
        add_section(".note.GNU-stack", {.sh_type = SHT_PROGBITS, .sh_addralign = 1}, {});
        headers_[string_table].sh_offset = file_.put_all(strings_.bytes());
        headers_[string_table].sh_size = strings_.size();

        Elf64_Ehdr header = make_header(object_.target.arch, ET_REL);
        header.e_shoff = file_.align(8);
        header.e_shnum = static_cast<uint16_t>(headers_.size());
        header.e_shstrndx = static_cast<uint16_t>(string_table);
        file_.put_all(headers_);
        file_.patch(0, header);
        return file_.take();
    }

private:
    static SectionStyle style_for(const Section& section) {
        SectionStyle style = style_of(section.kind);
        if (section.kind == SectionKind::constants && holds_addresses(section)) {
            style = {".data.rel.ro", SHT_PROGBITS, SHF_ALLOC | SHF_WRITE};
        } else if (!section.name.empty()) {
            style.name = section.name;
        }
        return style;
    }

    void add_section(std::string_view name, Elf64_Shdr header, std::span<const uint8_t> bytes) {
        header.sh_name = strings_.put_string(name);
        header.sh_offset = file_.align(static_cast<uint32_t>(header.sh_addralign));
        header.sh_size += bytes.size();
        file_.put_all(bytes);
        headers_.push_back(header);
    }

    void write_section(const Section& section) {
        const SectionStyle style = style_for(section);
        add_section(style.name,
                    {.sh_type = style.type,
                     .sh_flags = style.flags,
                     .sh_size = section.zero_size,
                     .sh_addralign = section.alignment},
                    section.bytes);
    }

    void write_symbols() {
        ByteWriter table;
        table.put(Elf64_Sym{});
        uint32_t local_count = 1;
        for (; local_count < symbol_table_; ++local_count) {
            table.put(
                Elf64_Sym{.st_info = STT_SECTION, .st_shndx = static_cast<uint16_t>(local_count)});
        }
        for (Symbol symbol : object_.symbols) {
            if (symbol.section && is_thread_local(object_.sections[symbol.section].kind)) {
                symbol.kind = SymbolKind::thread_data;
            }
            Elf64_Sym entry = make_symbol(symbol);
            entry.st_name = strings_.put_string(symbol.name);
            entry.st_value = symbol.offset;
            if (symbol.section) entry.st_shndx = static_cast<uint16_t>(symbol.section.index() + 1);
            if (symbol.kind == SymbolKind::absolute) entry.st_shndx = SHN_ABS;
            if (symbol.kind == SymbolKind::common) entry.st_shndx = SHN_COMMON;
            if (symbol.binding == Binding::internal) ++local_count;
            table.put(entry);
        }
        add_section(".symtab",
                    {.sh_type = SHT_SYMTAB,
                     .sh_link = symbol_table_ + 1,
                     .sh_info = local_count,
                     .sh_addralign = 8,
                     .sh_entsize = sizeof(Elf64_Sym)},
                    table.bytes());
    }

    void write_relocations(const Section& section, uint32_t index) {
        if (section.relocations.empty()) return;
        ByteWriter table;
        for (const Relocation& relocation : section.relocations) {
            const uint32_t type =
                relocation_type(object_.target.arch, relocation.kind,
                                load<uint32_t>(&section.bytes[relocation.offset]));
            Elf64_Rela entry{relocation.offset,
                             ELF64_R_INFO(symbol_table_ + relocation.symbol.index(), type),
                             relocation.addend};
            if (const Symbol& symbol = object_.symbols[relocation.symbol];
                goes_by_section(relocation.kind, symbol)) {
                entry.r_info = ELF64_R_INFO(symbol.section.index() + 1, type);
                entry.r_addend += static_cast<int64_t>(symbol.offset);
            }
            table.put(entry);
        }
        add_section(".rela" + std::string(style_for(section).name),
                    {.sh_type = SHT_RELA,
                     .sh_flags = SHF_INFO_LINK,
                     .sh_link = symbol_table_,
                     .sh_info = index,
                     .sh_addralign = 8,
                     .sh_entsize = sizeof(Elf64_Rela)},
                    table.bytes());
    }

    const Object& object_;
    uint32_t symbol_table_;
    ByteWriter file_;
    ByteWriter strings_;
    std::vector<Elf64_Shdr> headers_;
};

}  // namespace

std::vector<uint8_t> write_object(const Object& object) {
    return Writer(object).write();
}

}  // namespace bc::objfile::elf
