#include "linker/layout.h"

#include <algorithm>
#include <charconv>

#include "support/bits.h"

namespace bc::linker {
namespace {

using namespace objfile;

Region region_of(const Section& section) {
    switch (section.kind) {
        case SectionKind::code: return Region::code;
        case SectionKind::constants:
            // glibc's start-up code writes to some of these, although they hold no address.
            if (section.name.starts_with(".data.rel.ro")) return Region::relocated_constants;
            return holds_addresses(section) ? Region::relocated_constants : Region::constants;
        case SectionKind::data: return Region::data;
        case SectionKind::zeros: return Region::zeros;
        case SectionKind::thread_data: return Region::thread_data;
        case SectionKind::thread_zeros: return Region::thread_zeros;
        case SectionKind::constructors: return Region::constructors;
        case SectionKind::destructors: return Region::destructors;
        case SectionKind::call_frames: return Region::call_frames;
        case SectionKind::function_table: return Region::function_table;
        case SectionKind::debug: break;
    }
    return Region::debug;
}

// Where a section of constructors or destructors goes among the others. Its name ends in its
// priority, and those with none go last. The older ".ctors" and ".dtors" count down from 65,535.
// Windows calls destructors from the first to the last, and other systems backwards.
uint32_t rank_of(std::string_view name, System system) {
    if (name == ".preinit_array") return 0;
    const std::string_view digits = name.substr(name.find_last_not_of("0123456789") + 1);
    uint32_t number = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), number);

    // Microsoft's go by two letters first: I for C's own or C for the rest, then from A to Z.
    constexpr std::string_view microsoft = ".CRT$X";
    if (name.starts_with(microsoft) && name.size() >= microsoft.size() + 2) {
        const uint32_t phase = name[microsoft.size()] == 'I' ? 0 : 1;
        const uint32_t letter = static_cast<uint8_t>(name[microsoft.size() + 1]);
        return phase << 24 | letter << 16 | number;
    }
    if (name.starts_with(".dtors") && system == System::windows) return number;
    if (digits.empty()) return UINT32_MAX;
    return name.starts_with(".ctors") || name.starts_with(".dtors") ? UINT16_MAX - number : number;
}

}  // namespace

bool is_c_identifier(std::string_view name) {
    return !name.empty() && std::ranges::all_of(name, [](char c) {
        return c == '_' || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') ||
               (c >= 'A' && c <= 'Z');
    });
}

uint64_t OutputSection::extend(uint64_t length, uint32_t its_alignment) {
    const uint64_t offset = align_up(size, its_alignment);
    alignment = std::max(alignment, its_alignment);
    size = offset + length;
    return offset;
}

Layout::Layout(const Program& program) {
    for (uint8_t region = 0; region <= static_cast<uint8_t>(Region::debug); ++region) {
        sections_.push_back({static_cast<Region>(region)});
    }
    struct Ordered {
        uint32_t rank;
        UnitId unit;
        SectionId section;
    };
    std::vector<Ordered> ordered;
    for (const Unit& unit : program.units()) {
        const UnitId id = placements_.add(IdVector<SectionId, Placement>(unit.discarded.size()));
        for (const SectionId section_id : unit.object->sections.ids()) {
            const Section& section = unit.object->sections[section_id];
            const SectionKind kind = section.kind;
            const bool is_stripped = kind == SectionKind::debug && program.options().strip;
            if (unit.discarded[section_id.index()] || is_stripped) continue;
            if (kind == SectionKind::constructors || kind == SectionKind::destructors) {
                ordered.push_back(
                    {rank_of(section.name, program.options().target.system), id, section_id});
            } else {
                place(program, id, section_id);
            }
        }
    }
    std::ranges::stable_sort(ordered, {}, &Ordered::rank);
    for (const Ordered& each : ordered) place(program, each.unit, each.section);

    // Each thread's block is aligned as a whole.
    (*this)[Region::thread_data].extend(0, (*this)[Region::thread_zeros].alignment);
}

void Layout::place(const Program& program, UnitId unit, SectionId id) {
    const Section& section = program.units()[unit].object->sections[id];
    const Region region = region_of(section);
    OutputSection* output = &(*this)[region];
    if (region == Region::debug) {
        output = &named(region, section.name);
    } else if (program.options().target.system == System::linux_gnu &&
               is_c_identifier(section.name) && !is_thread_local(section.kind)) {
        // Its parts must stay together, even if only some of them are written to.
        output = &named(region == Region::code ? region : Region::data, section.name);
    }
    placements_[unit][id] = {output, output->extend(section.size(), packing_of(section))};
}

OutputSection& Layout::named(Region region, std::string_view name) {
    for (OutputSection& section : sections_) {
        if (section.region == region && section.name == name) return section;
    }
    sections_.push_back({region, name});
    return sections_.back();
}

const OutputSection* Layout::find(std::string_view name) const {
    const auto found = std::ranges::find(sections_, name, &OutputSection::name);
    return found == sections_.end() ? nullptr : &*found;
}

std::vector<OutputSection*> Layout::in_order() {
    std::vector<OutputSection*> order;
    order.reserve(sections_.size());
    for (OutputSection& section : sections_) order.push_back(&section);
    std::ranges::stable_sort(order, {}, &OutputSection::region);
    return order;
}

}  // namespace bc::linker
