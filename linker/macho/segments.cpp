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

}  // namespace

uint64_t page_size(Arch arch) {
    return arch == Arch::arm64 ? 0x4000 : 0x1000;
}

std::vector<LoadedSegment> arrange_segments(Image& image, uint64_t base, uint64_t head_size) {
    const uint64_t page = page_size(image.options().target.arch);
    const std::vector<OutputSection*> sections = image.layout().in_order();
    std::vector<LoadedSegment> segments;
    Segment next{.address = base};
    uint16_t number = 0;
    for (const Plan& plan : plans()) {
        LoadedSegment segment{{make_name(plan.name), next.address, 0, next.file_offset, 0,
                               plan.access, plan.access, 0, plan.flags},
                              {}};
        Segment& header = segment.header;
        uint64_t size = segments.empty() ? head_size : 0;
        for (const Member& member : plan.members) {
            for (OutputSection* section : sections) {
                if (section->region != member.region) continue;
                size = align_up(header.address + size, section->alignment) - header.address;
                section->address = header.address + size;
                section->file_offset = header.file_offset + size;
                size += section->size;
                section->number = number += section->size != 0;
                if (section->size == 0) continue;
                if (!section->is_zero_filled()) header.file_size = align_up(size, page);
                segment.sections.push_back(header_of(*section, member, header));
            }
        }
        if (segment.sections.empty() && !segments.empty()) continue;
        if (segments.empty()) header.file_size = align_up(size, page);
        header.memory_size = align_up(size, page);
        next.address += header.memory_size;
        next.file_offset += header.file_size;
        segments.push_back(std::move(segment));
    }
    segments.push_back(
        {{make_name("__LINKEDIT"), next.address, 0, next.file_offset, 0, readable, readable}, {}});
    return segments;
}

}  // namespace bc::linker::macho
