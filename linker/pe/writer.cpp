#include "linker/pe/writer.h"

#include <algorithm>
#include <array>

#include "linker/contents.h"
#include "linker/pe/headers.h"
#include "linker/pe/start_up.h"
#include "linker/pe/tables.h"
#include "support/error.h"

namespace bc::linker::pe {
namespace {

using namespace objfile;

// Each of a PE file's sections starts a page, so there are few, and each holds several of ours.
struct Group {
    std::string_view name;
    SectionKind kind;
    std::vector<OutputSection*> members;
};

std::vector<Group> group_sections(Layout& layout) {
    std::vector<Group> groups = {{".text", SectionKind::code, {}},
                                 {".rdata", SectionKind::constants, {}},
                                 {".pdata", SectionKind::function_table, {}},
                                 {".data", SectionKind::data, {}},
                                 {".tls", SectionKind::thread_data, {}}};
    for (OutputSection* section : layout.in_order()) {
        const auto join = [&](SectionKind kind) {
            std::ranges::find(groups, kind, &Group::kind)->members.push_back(section);
        };
        switch (section->region) {
            case Region::code:
            case Region::stubs: join(SectionKind::code); break;
            case Region::function_table: join(SectionKind::function_table); break;
            case Region::data:
            case Region::zeros: join(SectionKind::data); break;
            case Region::thread_data:
            case Region::thread_zeros: join(SectionKind::thread_data); break;
            case Region::debug:
                groups.push_back({section->name, SectionKind::debug, {section}});
                break;
            default: join(SectionKind::constants);
        }
    }
    return groups;
}

class Writer {
public:
    explicit Writer(Image& image)
        : image_(image),
          is_dll_(image.options().kind == OutputKind::shared_library),
          base_(is_dll_ ? 0x1'8000'0000 : 0x1'4000'0000),
          imports_(image.layout().named(Region::loader_tables, ".idata")),
          exports_(image.layout().named(Region::loader_tables, ".edata")) {
        imports_.extend(make_imports(image, 0, nullptr).size(), 8);
        exports_.extend(make_exports(image, 0).size(), 8);
    }

    ByteBuffer write(ThreadPool& pool) {
        const std::vector<Group> groups = group_sections(image_.layout());
        const size_t headers_size =
            sizeof(Headers) + (groups.size() + 1) * sizeof(coff::SectionHeader);
        offset_ = align_up(headers_size, sector_size);
        headers_.optional.headers_size = static_cast<uint32_t>(offset_);
        address_ = align_up(offset_, page_size);
        for (const Group& group : groups) place(group);
        image_.locate_symbols(base_, [&](std::string_view symbol) {
            return provided_address(symbol, image_.layout(), base_);
        });

        const std::vector<uint8_t> relocations = make_base_relocations(image_);
        OutputSection relocation_table{.region = Region::debug, .size = relocations.size()};
        place({".reloc", SectionKind::debug, {&relocation_table}});
        headers_.optional.base_relocations = directory_of(relocation_table);
        const std::vector<uint8_t> symbols = list_symbols();

        ByteBuffer buffer(offset_ + symbols.size());
        uint8_t* file = buffer.bytes().data();
        write_contents(image_, buffer.bytes(), pool, [&] { store_all(file + offset_, symbols); });
        store_all(file + relocation_table.file_offset, relocations);
        write_imports_and_exports(file);
        sort_function_table(file);
        complete_tls_directory(file);
        fill_headers();
        store(file, headers_);
        store_all(file + sizeof headers_, sections_);
        return buffer;
    }

private:
    // The loader copies thread-local zeros from the image, so only other zeros are left out.
    void place(const Group& group) {
        uint64_t size = 0;
        uint64_t file_size = 0;
        for (OutputSection* section : group.members) {
            if (section->size != 0) size = align_up(address_ + size, section->alignment) - address_;
            section->address = base_ + address_ + size;
            section->file_offset = offset_ + size;
            section->number = static_cast<uint16_t>(sections_.size() + 1);
            size += section->size;
            if (section->region != Region::zeros) file_size = align_up(size, sector_size);
        }
        if (size == 0) return;
        if (address_ + size > INT32_MAX) throw Error("Windows cannot load a program of over 2 GB.");
        sections_.push_back({.name = symbols_.section_name(group.name),
                             .memory_size = static_cast<uint32_t>(size),
                             .address = static_cast<uint32_t>(address_),
                             .file_size = static_cast<uint32_t>(file_size),
                             .file_offset = static_cast<uint32_t>(file_size == 0 ? 0 : offset_),
                             .flags = coff::flags_of(group.kind)});
        OptionalHeader& optional = headers_.optional;
        uint32_t& total = group.kind == SectionKind::code ? optional.code_size : optional.data_size;
        total += static_cast<uint32_t>(file_size);
        address_ += align_up(size, page_size);
        offset_ += file_size;
    }

    std::vector<uint8_t> list_symbols() {
        if (image_.options().strip) return {};
        image_.for_each_definition([&](SymbolRef symbol, const OutputSection& section) {
            if (section.number > sections_.size()) return;
            const uint64_t start = base_ + sections_[section.number - 1].address;
            symbols_.add(image_.program().symbol(symbol), section.number,
                         image_.definition_of(symbol) - start);
        });
        headers_.file.symbols_offset = static_cast<uint32_t>(offset_);
        headers_.file.symbol_count = symbols_.count();
        return symbols_.finish();
    }

    Directory directory_of(const OutputSection& section) const {
        if (section.size == 0) return {};
        return {static_cast<uint32_t>(section.address - base_),
                static_cast<uint32_t>(section.size)};
    }

    void write_imports_and_exports(uint8_t* file) const {
        uint8_t* slots = file + image_.layout()[Region::slots].file_offset;
        store_all(file + imports_.file_offset,
                  make_imports(image_, directory_of(imports_).address, slots));
        store_all(file + exports_.file_offset,
                  make_exports(image_, directory_of(exports_).address));
    }

    // The unwinder searches it by halving.
    void sort_function_table(uint8_t* file) const {
        using Function = std::array<uint32_t, 3>;
        const OutputSection& table = image_.layout()[Region::function_table];
        std::ranges::sort(std::span(reinterpret_cast<Function*>(file + table.file_offset),
                                    table.size / sizeof(Function)));
    }

    // An input may bring a directory of its own, so its place is checked.
    void complete_tls_directory(uint8_t* file) {
        const Global* directory = image_.program().find(tls_directory_name);
        const OutputSection* home = directory ? image_.section_of(directory->symbol) : nullptr;
        if (!home || home->is_zero_filled()) return;
        const uint64_t address = image_.address_of(directory->symbol);
        if (address + sizeof(TlsDirectory) > home->end()) return;
        headers_.optional.tls = {static_cast<uint32_t>(address - base_), sizeof(TlsDirectory)};
        uint8_t* bytes = file + home->file_offset + (address - home->address);
        store(bytes + offsetof(TlsDirectory, alignment_flags),
              coff::alignment_flags(image_.layout()[Region::thread_data].alignment));
    }

    void fill_headers() {
        headers_.file.section_count = static_cast<uint16_t>(sections_.size());
        headers_.file.optional_header_size = sizeof(OptionalHeader);
        headers_.file.flags =
            file_flag::executable | file_flag::large_addresses | (is_dll_ ? file_flag::dll : 0);
        OptionalHeader& optional = headers_.optional;
        optional.entry = static_cast<uint32_t>(
            image_.address_of(image_.program().find(entry_name)->symbol) - base_);
        optional.base = base_;
        optional.image_size = static_cast<uint32_t>(address_);
        if (image_.options().windowed) optional.subsystem = Subsystem::windows;
        optional.exports = directory_of(exports_);
        optional.imports = directory_of(imports_);
        optional.functions = directory_of(image_.layout()[Region::function_table]);
        optional.import_slots = directory_of(image_.layout()[Region::slots]);
    }

    Image& image_;
    bool is_dll_;
    uint64_t base_;
    OutputSection& imports_;
    OutputSection& exports_;
    Headers headers_;
    std::vector<coff::SectionHeader> sections_;
    coff::SymbolTable symbols_;
    uint64_t offset_ = 0;   // Of the next section, in the file
    uint64_t address_ = 0;  // and in the image.
};

}  // namespace

ByteBuffer write_image(Image& image, ThreadPool& pool) {
    return Writer(image).write(pool);
}

}  // namespace bc::linker::pe
