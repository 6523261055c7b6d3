// COFF, the format of Windows' objects, and the parts of PE that are built on it.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "objfile/bytes.h"
#include "objfile/object.h"

namespace bc::objfile::coff {

Object read_object(FileView file);
// `object` comes from merge_sections.
std::vector<uint8_t> write_object(Object object);

constexpr uint16_t machine_x64 = 0x8664;

struct FileHeader {
    uint16_t machine = machine_x64;
    uint16_t section_count = 0;
    uint32_t time_stamp = 0;
    uint32_t symbols_offset = 0;
    uint32_t symbol_count = 0;
    uint16_t optional_header_size = 0;
    uint16_t flags = 0;
};

struct SectionHeader {
    std::array<char, 8> name{};
    uint32_t memory_size = 0;
    uint32_t address = 0;  // From the start of the image.
    uint32_t file_size = 0;
    uint32_t file_offset = 0;
    uint32_t relocations_offset = 0;
    uint32_t lines_offset = 0;
    uint16_t relocation_count = 0;
    uint16_t line_count = 0;
    uint32_t flags = 0;
};

namespace section_flag {
constexpr uint32_t code = 0x20;
constexpr uint32_t data = 0x40;
constexpr uint32_t zeros = 0x80;
constexpr uint32_t information = 0x200;
constexpr uint32_t remove = 0x800;
constexpr uint32_t comdat = 0x1000;
constexpr uint32_t many_relocations = 0x100'0000;  // The first relocation holds their count.
constexpr uint32_t discardable = 0x200'0000;
constexpr uint32_t execute = 0x2000'0000;
constexpr uint32_t read = 0x4000'0000;
constexpr uint32_t write = 0x8000'0000;
}  // namespace section_flag

uint32_t flags_of(SectionKind kind);
// Four of a section's flags hold one more than the logarithm of its alignment.
uint32_t alignment_flags(uint32_t alignment);
uint32_t alignment_in(uint32_t flags);

enum class StorageClass : uint8_t { external = 2, internal = 3, weak = 105 };

constexpr int16_t absolute_section = -1;
constexpr uint16_t function_type = 0x20;

enum class RelocationType : uint16_t {
    none = 0,
    address64 = 1,
    address32 = 2,
    image_offset32 = 3,
    relative32 = 4,  // From the end of the field. The next five add one to five bytes to that.
    relative32_5 = 9,
    section_offset32 = 11,
};

#pragma pack(push, 2)
struct SymbolRecord {
    std::array<char, 8> name{};  // Or four zeros and an offset among the strings.
    uint32_t value = 0;
    int16_t section = 0;  // From one; zero for an undefined or a common symbol.
    uint16_t type = 0;
    StorageClass storage = StorageClass::external;
    uint8_t auxiliary_count = 0;
};

struct RelocationRecord {
    uint32_t offset;
    uint32_t symbol;
    RelocationType type;
};
#pragma pack(pop)

// The sections and symbols of an object or an image.
class File {
public:
    // `start` is the offset of the FileHeader.
    explicit File(FileView file, uint64_t start = 0);

    uint32_t section_count() const { return sections_.count<SectionHeader>(); }
    SectionHeader section(uint32_t index) const { return sections_.element<SectionHeader>(index); }
    std::string_view section_name(uint32_t index) const;
    FileView contents(const SectionHeader& section) const {
        return file_.part(section.file_offset, section.file_size);
    }
    FileView relocations(const SectionHeader& section) const;

    // Auxiliary records count as symbols.
    uint32_t symbol_count() const { return symbols_.count<SymbolRecord>(); }
    FileView record(uint32_t index) const {
        return symbols_.part(uint64_t{index} * sizeof(SymbolRecord), sizeof(SymbolRecord));
    }
    SymbolRecord symbol(uint32_t index) const { return record(index).read<SymbolRecord>(0); }
    std::string_view symbol_name(uint32_t index) const;

private:
    FileView file_;
    FileView sections_;
    FileView symbols_;
    FileView strings_;
};

// The symbols of a file being written, and the strings that follow them.
class SymbolTable {
public:
    SymbolTable() { strings_.put(uint32_t{0}); }

    std::array<char, 8> section_name(std::string_view name);
    void add(const Symbol& symbol, uint32_t section_number, uint64_t value);
    uint32_t count() const { return records_.size() / sizeof(SymbolRecord); }
    std::vector<uint8_t> finish();

private:
    ByteWriter records_;
    ByteWriter strings_;
};

}  // namespace bc::objfile::coff
