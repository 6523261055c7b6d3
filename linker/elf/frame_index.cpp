#include "linker/elf/frame_index.h"

#include <algorithm>

namespace bc::linker::elf {
namespace {

using namespace objfile;

struct Header {
    uint8_t version = 1;
    uint8_t frames_encoding = 0x1b;   // Four signed bytes, from the field.
    uint8_t count_encoding = 0x03;    // Four unsigned bytes.
    uint8_t entries_encoding = 0x3b;  // Four signed bytes, from the header.
    int32_t frames = 0;
    uint32_t count = 0;
};

struct Entry {
    int32_t function;
    int32_t description;
};

// A record is its length, then zero for a CIE, and in an FDE the distance to its function.
template <typename Visit>
void for_each_description(std::span<const uint8_t> frames, const Visit& visit) {
    for (uint64_t offset = 0; offset + 12 <= frames.size();) {
        const auto length = load<uint32_t>(&frames[offset]);
        if (length != 0 && load<uint32_t>(&frames[offset + 4]) != 0) visit(offset);
        offset += uint64_t{length} + 4;
    }
}

}  // namespace

const OutputSection* add_frame_index(Image& image) {
    OutputSection& frames = image.layout()[Region::call_frames];
    if (frames.size == 0) return nullptr;
    frames.extend(4, 8);  // A length of zero ends the records.
    size_t count = 0;
    for (const Unit& unit : image.program().units()) {
        for (const Section& section : unit.object->sections) {
            if (section.kind != SectionKind::call_frames) continue;
            for_each_description(section.bytes, [&](uint64_t) { ++count; });
        }
    }
    OutputSection& index = image.layout().named(Region::function_table, ".eh_frame_hdr");
    index.extend(sizeof(Header) + count * sizeof(Entry), 4);
    return &index;
}

void write_frame_index(const Image& image, const OutputSection& index, std::span<uint8_t> file) {
    const OutputSection& section = image.layout()[Region::call_frames];
    const std::span<const uint8_t> frames = file.subspan(section.file_offset, section.size);
    const uint64_t distance = section.address - index.address;
    const size_t room = (index.size - sizeof(Header)) / sizeof(Entry);
    std::vector<Entry> entries;
    entries.reserve(room);
    for_each_description(frames, [&](uint64_t offset) {
        const auto function = load<int32_t>(&frames[offset + 8]);
        if (function == 0 || entries.size() == room) return;  // The function was discarded.
        entries.push_back({static_cast<int32_t>(distance + offset + 8 + function),
                           static_cast<int32_t>(distance + offset)});
    });
    if (!std::ranges::is_sorted(entries, {}, &Entry::function)) {
        std::ranges::stable_sort(entries, {}, &Entry::function);
    }
    uint8_t* place = &file[index.file_offset];
    store(place, Header{.frames = static_cast<int32_t>(distance - offsetof(Header, frames)),
                        .count = static_cast<uint32_t>(entries.size())});
    place += sizeof(Header);
    for (const Entry& entry : entries) {
        store(place, entry);
        place += sizeof entry;
    }
}

}  // namespace bc::linker::elf
