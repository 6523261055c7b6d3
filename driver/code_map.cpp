#include "driver/code_map.h"

#include <algorithm>
#include <cstddef>

#include "support/host_symbols.h"

namespace bc::driver {

using namespace objfile;

void CodeMapPiece::add_function(SymbolId symbol, std::string_view name, uint32_t start,
                                uint32_t size, uint32_t frame_size) {
    if (!first_function_) first_function_ = symbol;
    description_.put_uleb(start + size);
    description_.put_uleb(frame_size);
    description_.put_string(name);
    code_size_ = start + size;
}

// For each run of rows, the calls that it is inside, from the innermost.
void CodeMapPiece::add_inlined_calls(const FunctionVariables* variables,
                                     std::span<const dwarf::Row> rows, dwarf::LineProgram& lines) {
    if (!variables || variables->inlined_calls.empty()) return description_.put_uleb(0);
    const std::vector<uint32_t>& parents = variables->scope_parents;
    std::vector<const InlinedCall*> innermost(parents.size());
    for (const InlinedCall& call : variables->inlined_calls) innermost[call.scope] = &call;
    for (size_t scope = 1; scope < parents.size(); ++scope) {
        if (!innermost[scope]) innermost[scope] = innermost[parents[scope]];
    }
    for (auto first = rows.begin(); first != rows.end();) {
        const InlinedCall* call = innermost[first->scope];
        const auto after = std::find_if(
            first, rows.end(), [&](const dwarf::Row& row) { return innermost[row.scope] != call; });
        for (; call; call = innermost[parents[call->scope]]) {
            description_.put_uleb(after == rows.end() ? code_size_ : after->offset);
            description_.put_uleb(first->offset);
            description_.put_string(call->callee);
            description_.put_uleb(lines.number_of(call->file));
            description_.put_uleb(call->line);
        }
        first = after;
    }
    description_.put_uleb(0);
}

void CodeMapPiece::finish(const dwarf::LineProgram& lines,
                          std::span<const std::string_view> paths) {
    paths_offset_ = description_.size();
    for (const uint32_t file : lines.files()) description_.put_string(paths[file]);
    lines_offset_ = description_.put_all(lines.operations());
}

void CodeMapPiece::move_into(Object& object, Section& table) {
    struct Entry {
        uint64_t code, description;  // Addresses.
        uint32_t code_size, paths_offset, lines_offset, description_size;
    };
    const Entry entry{0, 0, code_size_, paths_offset_, lines_offset_, description_.size()};
    const SectionId section =
        object.sections.add({.kind = SectionKind::constants, .bytes = description_.take()});
    const auto offset = static_cast<uint32_t>(table.size());
    table.bytes.resize(offset + sizeof entry);
    store(&table.bytes[offset], entry);
    table.relocations.push_back({offset, first_function_});
    table.relocations.push_back(
        {offset + uint32_t{offsetof(Entry, description)},
         object.symbols.add({.section = section, .binding = Binding::internal})});
}

// The map is a slice, which its entries follow.
void define_code_map(Object& object, std::span<CodeMapPiece* const> pieces) {
    const auto found = std::ranges::find_if(object.symbols, [](const Symbol& symbol) {
        return symbol.binding == Binding::global && symbol.name == code_map_name;
    });
    if (found == object.symbols.end()) return;
    const SymbolId map(static_cast<size_t>(found - object.symbols.begin()));
    Section table{.kind = SectionKind::constants,
                  .alignment = 8,
                  .bytes = std::vector<uint8_t>(16),
                  .relocations = {{8, map, 16}}};
    store(table.bytes.data(), uint64_t{pieces.size()});
    for (CodeMapPiece* piece : pieces) piece->move_into(object, table);
    object.symbols[map].section = object.sections.add(std::move(table));
    object.symbols[map].binding = Binding::internal;
}

}  // namespace bc::driver
