#include "objfile/merge.h"

#include "support/bits.h"

namespace bc::objfile {
namespace {

struct Piece {
    SectionId section;
    uint64_t offset = 0;
};

SectionId section_like(Object& merged, const Section& section) {
    for (size_t index = 0; index < merged.sections.size(); ++index) {
        const Section& candidate = merged.sections[SectionId(index)];
        if (candidate.kind == section.kind && candidate.name == section.name)
            return SectionId(index);
    }
    return merged.sections.add({.kind = section.kind, .name = section.name});
}

Piece append_section(Object& merged, const Section& section) {
    const SectionId id = section_like(merged, section);
    Section& whole = merged.sections[id];
    const uint64_t offset = align_up(whole.size(), packing_of(section));
    if (section.alignment > whole.alignment) whole.alignment = section.alignment;
    if (is_zero_filled(section.kind)) {
        whole.zero_size = offset + section.zero_size;
        return {id, offset};
    }
    whole.bytes.resize(offset);
    whole.bytes.insert(whole.bytes.end(), section.bytes.begin(), section.bytes.end());
    for (Relocation relocation : section.relocations) {
        relocation.offset += static_cast<uint32_t>(offset);
        whole.relocations.push_back(relocation);
    }
    return {id, offset};
}

int rank_of(const Symbol& symbol) {
    if (!symbol.is_defined()) return 2;
    return symbol.binding == Binding::internal ? 0 : 1;
}

}  // namespace

Object merge_sections(const Object& object) {
    Object merged{.name = object.name, .target = object.target};
    IdVector<SectionId, Piece> pieces;
    for (const Section& section : object.sections) pieces.add(append_section(merged, section));

    const std::vector<bool> used = used_symbols(object);
    IdVector<SymbolId, SymbolId> renumbered(object.symbols.size());
    for (int rank = 0; rank < 3; ++rank) {
        for (size_t index = 0; index < object.symbols.size(); ++index) {
            Symbol symbol = object.symbols[SymbolId(index)];
            if (rank_of(symbol) != rank || !(symbol.is_defined() || used[index])) continue;
            if (symbol.section) {
                symbol.offset += pieces[symbol.section].offset;
                symbol.section = pieces[symbol.section].section;
            }
            renumbered[SymbolId(index)] = merged.symbols.add(symbol);
        }
    }
    for (Section& section : merged.sections) {
        for (Relocation& each : section.relocations) each.symbol = renumbered[each.symbol];
    }
    return merged;
}

}  // namespace bc::objfile
