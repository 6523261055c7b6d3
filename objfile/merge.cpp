#include "objfile/merge.h"

#include <map>
#include <utility>

#include "support/bits.h"

namespace bc::objfile {
namespace {

struct Piece {
    SectionId section;
    uint64_t offset = 0;
};

SectionId section_like(Object& merged, const Section& section) {
    for (const SectionId id : merged.sections.ids()) {
        const Section& candidate = merged.sections[id];
        if (candidate.kind == section.kind && candidate.name == section.name) return id;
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

enum class Run : uint8_t { internal, defined, undefined };

Run run_of(const Symbol& symbol) {
    if (!symbol.is_defined()) return Run::undefined;
    return symbol.binding == Binding::internal ? Run::internal : Run::defined;
}

// For each symbol, the one to use in its place. Mostly that is itself.
IdVector<SymbolId, SymbolId> find_representatives(const Object& object) {
    const auto is_own_function = [](const Symbol& symbol) {
        return symbol.kind == SymbolKind::function && symbol.binding == Binding::internal &&
               symbol.section;
    };
    const auto place_of = [](const Symbol& symbol) {
        return std::pair(symbol.section.index(), symbol.offset);
    };
    std::map<std::pair<uint32_t, uint64_t>, SymbolId> named;
    for (const SymbolId id : object.symbols.ids()) {
        const Symbol& symbol = object.symbols[id];
        if (is_own_function(symbol) && !symbol.name.empty()) named.emplace(place_of(symbol), id);
    }
    IdVector<SymbolId, SymbolId> representatives;
    for (const SymbolId id : object.symbols.ids()) {
        const Symbol& symbol = object.symbols[id];
        const auto twin = is_own_function(symbol) && symbol.name.empty()
                              ? named.find(place_of(symbol))
                              : named.end();
        representatives.add(twin == named.end() ? id : twin->second);
    }
    return representatives;
}

}  // namespace

Object merge_sections(const Object& object) {
    Object merged{.name = object.name, .target = object.target};
    IdVector<SectionId, Piece> pieces;
    for (const Section& section : object.sections) pieces.add(append_section(merged, section));

    const std::vector<bool> used = used_symbols(object);
    const IdVector<SymbolId, SymbolId> representatives = find_representatives(object);
    IdVector<SymbolId, SymbolId> renumbered(object.symbols.size());
    for (const Run run : {Run::internal, Run::defined, Run::undefined}) {
        for (const SymbolId id : object.symbols.ids()) {
            Symbol symbol = object.symbols[id];
            const bool is_kept = symbol.is_defined() ? representatives[id] == id : used[id.index()];
            if (run_of(symbol) != run || !is_kept) continue;
            if (symbol.section) {
                symbol.offset += pieces[symbol.section].offset;
                symbol.section = pieces[symbol.section].section;
            }
            renumbered[id] = merged.symbols.add(symbol);
        }
    }
    for (Section& section : merged.sections) {
        for (Relocation& each : section.relocations)
            each.symbol = renumbered[representatives[each.symbol]];
    }
    return merged;
}

}  // namespace bc::objfile
