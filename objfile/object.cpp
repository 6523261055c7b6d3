#include "objfile/object.h"

#include <algorithm>

namespace bc::objfile {

uint32_t packing_of(const Section& section) {
    if (section.kind == SectionKind::debug) return 1;
    return section.kind == SectionKind::call_frames ? 4 : section.alignment;
}

bool holds_addresses(const Section& section) {
    return std::ranges::any_of(section.relocations, [](const Relocation& relocation) {
        return relocation.kind == RelocationKind::absolute64;
    });
}

std::vector<bool> used_symbols(const Object& object) {
    std::vector<bool> used(object.symbols.size());
    for (const Section& section : object.sections) {
        for (const Relocation& each : section.relocations) used[each.symbol.index()] = true;
    }
    return used;
}

}  // namespace bc::objfile
