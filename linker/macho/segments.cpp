#include "linker/macho/segments.h"

#include <array>
#include <bit>

#include "objfile/macho/builder.h"

namespace bc::linker::macho {
namespace {

using namespace objfile;
using namespace objfile::macho;

constexpr uint32_t readable = 1;
constexpr uint32_t writable = 2;
constexpr uint32_t executable = 4;
constexpr uint32_t read_only_after_loading = 0x10;

struct Member {
    Region region;
    SectionKind kind;
    std::string_view name{};  // If not the usual one of the kind.
};

struct Plan {
    std::string_view name;
    uint32_t access;
    uint32_t flags;
    std::vector<Member> members;
};

// Zeros come last, and the loader wants the two thread-local sections together.
std::array<Plan, 4> plans() {
    return {{
        {"__TEXT",
         readable | executable,
         0,
         {{Region::code, SectionKind::code},
          {Region::stubs, SectionKind::code, "__stubs"},
          {Region::constants, SectionKind::constants},
          {Region::call_frames, SectionKind::call_frames}}},
        {"__DATA_CONST",
         readable | writable,
         read_only_after_loading,
         {{Region::slots, SectionKind::constants, "__got"},
          {Region::constructors, SectionKind::constructors},
          {Region::destructors, SectionKind::destructors},
          {Region::relocated_constants, SectionKind::constants}}},
        {"__DATA",
         readable | writable,
         0,
         {{Region::data, SectionKind::data},
          {Region::thread_data, SectionKind::thread_data},
          {Region::thread_zeros, SectionKind::thread_zeros},
          {Region::zeros, SectionKind::zeros}}},
        {"__DWARF", readable, 0, {{Region::debug, SectionKind::debug}}},
    }};
}

SectionHeader header_of(const OutputSection& section, const Member& member,
                        const Segment& segment) {
    SectionHeader header = section.name == descriptors_name
                               ? make_descriptor_section()
                               : make_section(member.kind, section.name, false);
    if (!member.name.empty()) header.name = make_name(member.name);
    if (section.region == Region::call_frames) header.flags = 0;
    header.segment = segment.name;
    header.address = section.address;
    header.size = section.size;
    header.file_offset = section.is_zero_filled() ? 0 : static_cast<uint32_t>(section.file_offset);
    header.alignment_power = static_cast<uint32_t>(std::countr_zero(section.alignment));
    return header;
}

// Places the sections of a segment whose address and place in the file are set, after `size` bytes
// that are taken. `number` counts the sections of the whole file.
void fill_segment(LoadedSegment& segment, const Plan& plan, Image& image, uint64_t size,
                  uint16_t& number) {
    Segment& header = segment.header;
    const std::vector<OutputSection*> sections = image.layout().in_order();
    uint64_t file_size = size;
    for (const Member& member : plan.members) {
        for (OutputSection* section : sections) {
            if (section->region != member.region) continue;
            size = align_up(header.address + size, section->alignment) - header.address;
            section->address = header.address + size;
            section->file_offset = header.file_offset + size;
            size += section->size;
            if (section->size != 0) {
                ++number;
                if (!section->is_zero_filled()) file_size = size;
                segment.sections.push_back(header_of(*section, member, header));
            }
            section->number = number;
        }
    }
    const uint64_t page = page_size(image.options().target.arch);
    header.file_size = align_up(file_size, page);
    header.memory_size = align_up(size, page);
}

}  // namespace

uint64_t page_size(Arch arch) {
    return arch == Arch::arm64 ? 0x4000 : 0x1000;
}

std::vector<LoadedSegment> arrange_segments(Image& image, uint64_t base, uint64_t head_size) {
    std::vector<LoadedSegment> segments;
    uint64_t address = base;
    uint64_t file_offset = 0;
    const auto next_segment = [&](std::string_view name, uint32_t access, uint32_t flags) {
        return LoadedSegment{{.name = make_name(name),
                              .address = address,
                              .file_offset = file_offset,
                              .most_access = access,
                              .access = access,
                              .flags = flags},
                             {}};
    };
    uint16_t number = 0;
    for (const Plan& plan : plans()) {
        const bool is_first = segments.empty();
        LoadedSegment segment = next_segment(plan.name, plan.access, plan.flags);
        fill_segment(segment, plan, image, is_first ? head_size : 0, number);
        if (segment.sections.empty() && !is_first) continue;
        address += segment.header.memory_size;
        file_offset += segment.header.file_size;
        segments.push_back(std::move(segment));
    }
    segments.push_back(next_segment("__LINKEDIT", readable, 0));
    return segments;
}

}  // namespace bc::linker::macho
