// Gathers the objects' sections into those of the output. The writer of each format adds its own
// tables, and then gives all of them addresses and places in the file.
#pragma once

#include <cstdint>
#include <deque>
#include <string_view>
#include <vector>

#include "linker/program.h"

namespace bc::linker {

// In the order of memory, in every format.
enum class Region : uint8_t {
    loader_tables,
    constants,
    function_table,
    call_frames,
    code,
    stubs,
    thread_data,
    thread_zeros,
    constructors,
    destructors,
    relocated_constants,  // Read-only once the loader has written to them, as are the slots.
    slots,
    data,
    zeros,
    debug,
};

struct OutputSection {
    Region region;
    std::string_view name{};  // Empty for the main section of a region, which the format names.
    uint32_t alignment = 1;
    uint64_t size = 0;
    uint64_t address = 0;
    uint64_t file_offset = 0;
    uint16_t number = 0;  // By which the format's symbol table refers to it.

    bool is_zero_filled() const {
        return region == Region::zeros || region == Region::thread_zeros;
    }
    bool is_thread_local() const {
        return region == Region::thread_data || region == Region::thread_zeros;
    }
    uint64_t end() const { return address + size; }

    // Makes room at the end, and returns its offset.
    uint64_t extend(uint64_t length, uint32_t its_alignment);
};

// Where a section of an object went.
struct Placement {
    OutputSection* output = nullptr;  // Null if it was left out.
    uint64_t offset = 0;

    uint64_t address() const { return output->address + offset; }
};

class Layout {
public:
    explicit Layout(const Program& program);

    OutputSection& operator[](Region region) { return sections_[static_cast<size_t>(region)]; }
    const OutputSection& operator[](Region region) const {
        return sections_[static_cast<size_t>(region)];
    }
    // Finds or adds one.
    OutputSection& named(Region region, std::string_view name);
    const OutputSection* find(std::string_view name) const;

    // In the order of their regions, empty ones included.
    std::vector<OutputSection*> in_order();

    const Placement& placement(UnitId unit, objfile::SectionId section) const {
        return placements_[unit][section];
    }

private:
    void place(const Program& program, UnitId unit, objfile::SectionId id);

    std::deque<OutputSection> sections_;  // The main ones first.
    IdVector<UnitId, IdVector<objfile::SectionId, Placement>> placements_;
};

// ELF keeps a section with such a name apart, and marks its bounds by __start_NAME and __stop_NAME.
bool is_c_identifier(std::string_view name);

}  // namespace bc::linker
