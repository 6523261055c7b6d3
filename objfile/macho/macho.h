// Mach-O, the format of macOS: its records, and the reader and the writer of objects.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "objfile/bytes.h"
#include "objfile/object.h"
#include "support/function_ref.h"

namespace bc::objfile::macho {

Object read_object(FileView file);
// `object` comes from merge_sections.
std::vector<uint8_t> write_object(Object object);

enum class FileType : uint32_t { object = 1, executable = 2, dylib = 6 };

struct Header {
    uint32_t magic = 0xfeed'facf;
    uint32_t processor = 0;
    uint32_t processor_model = 0;
    FileType type = FileType::object;
    uint32_t command_count = 0;
    uint32_t commands_size = 0;
    uint32_t flags = 0;
    uint32_t reserved = 0;
};

constexpr uint32_t processor_of(Arch arch) {
    return arch == Arch::x86_64 ? 0x100'0007 : 0x100'000c;
}

// Each load command starts with one of these and its size. The structs below are what follows.
enum class Command : uint32_t {
    symbols = 0x2,
    symbol_ranges = 0xb,
    load_dylib = 0xc,
    identify_dylib = 0xd,
    load_loader = 0xe,
    segment = 0x19,
    uuid = 0x1b,
    code_signature = 0x1d,
    build_version = 0x32,
    run_path = 0x8000'001c,
    loader_tables = 0x8000'0022,
    main = 0x8000'0028,
};

constexpr uint32_t command_head_size = 8;

using Name = std::array<char, 16>;
Name make_name(std::string_view name);

struct Segment {
    Name name{};
    uint64_t address = 0;
    uint64_t memory_size = 0;
    uint64_t file_offset = 0;
    uint64_t file_size = 0;
    uint32_t most_access = 0;
    uint32_t access = 0;
    uint32_t section_count = 0;
    uint32_t flags = 0;
};

struct SectionHeader {
    Name name{};
    Name segment{};
    uint64_t address = 0;
    uint64_t size = 0;
    uint32_t file_offset = 0;
    uint32_t alignment_power = 0;
    uint32_t relocations_offset = 0;
    uint32_t relocation_count = 0;
    uint32_t flags = 0;
    std::array<uint32_t, 3> reserved{};
};

// The low byte is a type, and the rest are attributes.
namespace section_flag {
constexpr uint32_t type_mask = 0xff;
constexpr uint32_t zeros = 0x1;
constexpr uint32_t constructors = 0x9;
constexpr uint32_t destructors = 0xa;
constexpr uint32_t thread_data = 0x11;
constexpr uint32_t thread_zeros = 0x12;
constexpr uint32_t thread_descriptors = 0x13;
constexpr uint32_t code = 0x8000'0400;
constexpr uint32_t debug = 0x200'0000;
constexpr uint32_t call_frames = 0x6800'000b;
}  // namespace section_flag

// Code calls `get` with the descriptor's address, and gets that of its thread's copy.
struct ThreadDescriptor {
    uint64_t get = 0;
    uint64_t key = 0;
    uint64_t offset = 0;
};

constexpr std::string_view thread_descriptor_getter = "_tlv_bootstrap";

struct SymbolsCommand {
    uint32_t offset;
    uint32_t count;
    uint32_t strings_offset;
    uint32_t strings_size;
};

struct Extent {
    uint32_t start = 0;
    uint32_t size = 0;
};

struct SymbolRangesCommand {
    Extent internal, defined, undefined;
    std::array<Extent, 6> older_tables{};
};

struct LoaderTablesCommand {
    Extent rebases, bindings, weak_bindings, lazy_bindings, exports;
};

struct DylibCommand {
    uint32_t name_offset = 0;
    uint32_t time_stamp = 0;
    uint32_t version = 0;
    uint32_t compatible_version = 0;
};

struct SymbolRecord {
    uint32_t name = 0;
    uint8_t type = 0;
    uint8_t section = 0;  // From one.
    uint16_t details = 0;
    uint64_t value = 0;
};

namespace symbol_flag {
constexpr uint8_t external = 0x1;
constexpr uint8_t place_mask = 0xe;
constexpr uint8_t absolute = 0x2;
constexpr uint8_t in_section = 0xe;
constexpr uint8_t hidden = 0x10;
constexpr uint8_t debug_mask = 0xe0;
constexpr uint16_t weak_reference = 0x40;  // These two are details.
constexpr uint16_t weak_definition = 0x80;
}  // namespace symbol_flag

struct RelocationRecord {
    uint32_t offset;
    uint32_t target : 24;  // A symbol's index, a section's number, or an addend.
    uint32_t is_relative : 1;
    uint32_t size_power : 2;
    uint32_t names_symbol : 1;
    uint32_t type : 4;
};

// The types that stand for one of our relocations alone.
struct RelocationType {
    RelocationKind kind;
    uint8_t type;
    bool is_relative;
};
std::span<const RelocationType> relocation_types(Arch arch);

constexpr uint8_t address_type = 0;
constexpr uint8_t arm64_addend_type = 10;  // Comes before the relocation that it belongs to.
// Comes before an address, from which its symbol's is subtracted.
constexpr uint8_t subtractor_type(Arch arch) {
    return arch == Arch::x86_64 ? 5 : 1;
}

Target target_of(FileView file);

// Visits each command of one type, without the type and the size.
void for_each_command(FileView file, Command type, FunctionRef<void(FileView)> visit);

// Visits each symbol, with its name as C spells it.
void for_each_symbol(FileView file, FunctionRef<void(const SymbolRecord&, std::string_view)> visit);

}  // namespace bc::objfile::macho
