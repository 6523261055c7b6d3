#include "linker/elf/writer.h"

#include <algorithm>

#include "linker/contents.h"
#include "linker/elf/frame_index.h"
#include "linker/elf/loader_relocations.h"
#include "linker/elf/loader_tables.h"
#include "linker/elf/provided.h"
#include "linker/elf/segments.h"
#include "objfile/elf/elf.h"

namespace bc::linker::elf {
namespace {

using namespace objfile;
using objfile::elf::SectionStyle;
using objfile::elf::style_of;

constexpr uint64_t fixed_base = 0x40'0000;

SectionStyle style_for(Region region) {
    switch (region) {
        case Region::loader_tables:
        case Region::function_table:
        case Region::constants: return style_of(SectionKind::constants);
        case Region::call_frames: return style_of(SectionKind::call_frames);
        case Region::code: return style_of(SectionKind::code);
        case Region::stubs: return {".plt", SHT_PROGBITS, SHF_ALLOC | SHF_EXECINSTR};
        case Region::thread_data: return style_of(SectionKind::thread_data);
        case Region::thread_zeros: return style_of(SectionKind::thread_zeros);
        case Region::constructors: return style_of(SectionKind::constructors);
        case Region::destructors: return style_of(SectionKind::destructors);
        case Region::relocated_constants:
            return {".data.rel.ro", SHT_PROGBITS, SHF_ALLOC | SHF_WRITE};
        case Region::slots: return {".got", SHT_PROGBITS, SHF_ALLOC | SHF_WRITE};
        case Region::data: return style_of(SectionKind::data);
        case Region::zeros: return style_of(SectionKind::zeros);
        case Region::debug: break;
    }
    return style_of(SectionKind::debug);
}

// .symtab and its strings, for debuggers and profilers.
class SymbolTable {
public:
    explicit SymbolTable(const Image& image) : image_(image) {
        if (image.options().strip) return;
        image.for_each_definition([&](SymbolRef ref, const OutputSection&) {
            const Symbol& symbol = image.program().symbol(ref);
            table_size_ += sizeof(Elf64_Sym);
            strings_size_ += symbol.name.size() + 1;
            if (symbol.binding == Binding::internal) ++local_count_;
        });
    }

    uint64_t table_size() const { return table_size_; }
    uint64_t strings_size() const { return strings_size_; }
    uint32_t local_count() const { return local_count_; }

    // The strings follow the table.
    void write(uint8_t* table) const {
        uint8_t* strings = table + table_size_;
        uint32_t name_offset = 1;
        image_.for_each_definition([&](SymbolRef ref, const OutputSection& section) {
            const std::string_view name = image_.program().symbol(ref).name;
            Elf64_Sym entry = defined_symbol(image_, ref, section);
            entry.st_name = name_offset;
            table += sizeof entry;
            store(table, entry);
            std::memcpy(strings + name_offset, name.data(), name.size());
            name_offset += static_cast<uint32_t>(name.size()) + 1;
        });
    }

private:
    const Image& image_;
    uint64_t table_size_ = sizeof(Elf64_Sym);
    uint64_t strings_size_ = 1;
    uint32_t local_count_ = 1;
};

class Writer {
public:
    explicit Writer(Image& image)
        : image_(image),
          loader_tables_(image),
          frame_index_(add_frame_index(image)),
          symbols_(image) {}

    ByteBuffer write(ThreadPool& pool) {
        const uint64_t base = is_position_independent(image_) ? 0 : fixed_base;
        const Segments segments = arrange_segments(image_, base);
        image_.locate_symbols(base, [&](std::string_view symbol) {
            return provided_address(symbol, image_.layout(), base);
        });
        const uint64_t symbols_offset = align_up(segments.file_size, 8);
        const uint64_t headers_offset = align_up(describe_sections(symbols_offset), 8);

        ByteBuffer buffer(headers_offset + headers_.size() * sizeof(Elf64_Shdr));
        const std::span<uint8_t> file = buffer.bytes();
        write_contents(image_, file, pool, [&] {
            if (!image_.options().strip) symbols_.write(&file[symbols_offset]);
            loader_tables_.write(file);
        });
        if (frame_index_) write_frame_index(image_, *frame_index_, file);
        store(file.data(), file_header(segments, headers_offset));
        store_all(&file[sizeof(Elf64_Ehdr)], segments.headers);
        store_all(&file[headers_.back().sh_offset], names_.bytes());
        store_all(&file[headers_offset], headers_);
        return buffer;
    }

private:
    // Returns the end of the sections that are not loaded, which start at `offset`.
    uint64_t describe_sections(uint64_t offset) {
        std::vector<OutputSection*> sections = image_.layout().in_order();
        uint16_t count = 0;
        // An empty section gets no header, and lends its symbols to the one before it.
        for (OutputSection* section : sections) {
            if (section->size != 0) ++count;
            section->number = count;
        }
        headers_.push_back({.sh_name = names_.put_string("")});
        for (const OutputSection* section : sections) {
            if (section->size != 0) headers_.push_back(header_of(*section));
        }
        const auto add_table = [&](std::string_view name, Elf64_Shdr header) {
            header.sh_name = names_.put_string(name);
            header.sh_offset = offset;
            offset += header.sh_size;
            headers_.push_back(header);
        };
        if (!image_.options().strip) {
            add_table(".symtab", {.sh_type = SHT_SYMTAB,
                                  .sh_size = symbols_.table_size(),
                                  .sh_link = count + 2U,
                                  .sh_info = symbols_.local_count(),
                                  .sh_addralign = 8,
                                  .sh_entsize = sizeof(Elf64_Sym)});
            add_table(
                ".strtab",
                {.sh_type = SHT_STRTAB, .sh_size = symbols_.strings_size(), .sh_addralign = 1});
        }
        add_table(".shstrtab", {.sh_type = SHT_STRTAB, .sh_addralign = 1});
        headers_.back().sh_size = names_.size();
        return offset + names_.size();
    }

    Elf64_Shdr header_of(const OutputSection& section) {
        const SectionStyle style = style_for(section.region);
        Elf64_Shdr header{
            .sh_name = names_.put_string(section.name.empty() ? style.name : section.name),
            .sh_type = style.type,
            .sh_flags = style.flags,
            .sh_addr = section.address,
            .sh_offset = section.file_offset,
            .sh_size = section.size,
            .sh_addralign = section.alignment};
        loader_tables_.describe(section, header);
        return header;
    }

    Elf64_Ehdr file_header(const Segments& segments, uint64_t headers_offset) const {
        Elf64_Ehdr header = objfile::elf::make_header(image_.options().target.arch,
                                                      image_.base() == 0 ? ET_DYN : ET_EXEC);
        if (const Global* start = image_.program().find("_start")) {
            header.e_entry = image_.address_of(start->symbol);
        }
        header.e_phoff = sizeof header;
        header.e_phentsize = sizeof(Elf64_Phdr);
        header.e_phnum = static_cast<uint16_t>(segments.headers.size());
        header.e_shoff = headers_offset;
        header.e_shnum = static_cast<uint16_t>(headers_.size());
        header.e_shstrndx = header.e_shnum - 1;
        return header;
    }

    Image& image_;
    LoaderTables loader_tables_;
    const OutputSection* frame_index_;
    SymbolTable symbols_;
    std::vector<Elf64_Shdr> headers_;
    ByteWriter names_;
};

}  // namespace

ByteBuffer write_image(Image& image, ThreadPool& pool) {
    return Writer(image).write(pool);
}

}  // namespace bc::linker::elf
