// What a PE file has before its table of sections.
#pragma once

#include <array>
#include <cstdint>

#include "objfile/coff/coff.h"

namespace bc::linker::pe {

constexpr uint32_t page_size = 0x1000;
constexpr uint32_t sector_size = 0x200;

struct Directory {
    uint32_t address = 0;
    uint32_t size = 0;
};

namespace file_flag {
constexpr uint16_t executable = 0x2;
constexpr uint16_t large_addresses = 0x20;
constexpr uint16_t dll = 0x2000;
}  // namespace file_flag

enum class Subsystem : uint16_t { windows = 2, console = 3 };

struct OptionalHeader {
    uint16_t magic = 0x20b;
    std::array<uint8_t, 2> linker_version = {14, 0};
    uint32_t code_size = 0;
    uint32_t data_size = 0;
    uint32_t zeros_size = 0;
    uint32_t entry = 0;
    uint32_t code_start = page_size;
    uint64_t base = 0;
    uint32_t memory_alignment = page_size;
    uint32_t file_alignment = sector_size;
    std::array<uint16_t, 2> system_version = {6, 0};
    std::array<uint16_t, 2> image_version = {0, 0};
    std::array<uint16_t, 2> subsystem_version = {6, 0};
    uint32_t reserved = 0;
    uint32_t image_size = 0;
    uint32_t headers_size = 0;
    uint32_t checksum = 0;
    Subsystem subsystem = Subsystem::console;
    uint16_t flags = 0x160;  // It may be loaded at any 64-bit address, and its data cannot run.
    uint64_t stack_reserve = 8 << 20;  // As on Linux, so that a program recurses as deep.
    uint64_t stack_commit = page_size;
    uint64_t heap_reserve = 1 << 20;
    uint64_t heap_commit = page_size;
    uint32_t loader_flags = 0;
    uint32_t directory_count = 16;
    Directory exports, imports, resources, functions, certificates, base_relocations, debug;
    Directory architecture, global_pointer, tls, load_configuration, bound_imports, import_slots;
    Directory delayed_imports, managed_code, unused;
};

struct Headers {
    std::array<char, 60> dos_header = {'M', 'Z'};
    uint32_t signature_offset = 64;
    std::array<char, 4> signature = {'P', 'E'};
    objfile::coff::FileHeader file;
    OptionalHeader optional;
};

static_assert(sizeof(Headers) == 64 + 24 + 240);

}  // namespace bc::linker::pe
