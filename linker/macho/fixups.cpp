// The first two tables are programs of one-byte operations, with a small operand in the low half.
// The exports are a prefix tree.
#include "linker/macho/fixups.h"

#include <algorithm>

#include "objfile/bytes.h"

namespace bc::linker::macho {
namespace {

using objfile::ByteWriter;

constexpr unsigned pointer_type = 1;

void put_operation(ByteWriter& table, uint8_t operation, unsigned operand = 0) {
    table.put(static_cast<uint8_t>(operation | operand));
}

std::vector<uint8_t> finish(ByteWriter& table) {
    table.put(uint8_t{0});
    table.align(8);
    return table.take();
}

// A child's offset is not known until its elder siblings are written, so it gets four bytes.
void set_link(ByteWriter& table, uint32_t link) {
    const uint32_t offset = table.size();
    for (uint32_t byte = 0; byte < 4; ++byte) {
        table.patch(link + byte,
                    static_cast<uint8_t>((offset >> 7 * byte & 0x7f) | (byte < 3 ? 0x80 : 0)));
    }
}

// `exports` are sorted, and agree in their first `depth` letters.
void put_node(ByteWriter& table, std::span<const Export> exports, size_t depth) {
    ByteWriter value;
    if (exports.front().symbol.size() == depth) {
        value.put_uleb(exports.front().is_thread_local);
        value.put_uleb(exports.front().offset);
        exports = exports.subspan(1);
    }
    table.put_uleb(value.size());
    table.put_all(value.bytes());

    struct Child {
        std::span<const Export> exports;
        size_t depth;
        uint32_t link;
    };
    std::vector<Child> children;
    const uint32_t count = table.put(uint8_t{0});
    for (; !exports.empty(); exports = exports.subspan(children.back().exports.size())) {
        const std::string_view first = exports.front().symbol;
        const auto end = std::ranges::partition_point(
            exports, [&](const Export& each) { return each.symbol[depth] == first[depth]; });
        const size_t shared = std::ranges::mismatch(first, end[-1].symbol).in1 - first.begin();
        table.put_string(first.substr(depth, shared - depth));
        children.push_back({{exports.begin(), end}, shared, table.put_zeros(4)});
    }
    table.patch(count, static_cast<uint8_t>(children.size()));
    for (const Child& child : children) {
        set_link(table, child.link);
        put_node(table, child.exports, child.depth);
    }
}

}  // namespace

std::vector<uint8_t> encode_rebases(std::span<const Place> places) {
    enum : uint8_t { set_type = 0x10, set_place = 0x20, skip = 0x30, rebase_times = 0x50 };
    if (places.empty()) return {};
    ByteWriter table;
    put_operation(table, set_type, pointer_type);
    Place next{UINT8_MAX, 0};
    for (const Place& place : places) {
        if (place.segment != next.segment || place.offset < next.offset) {
            put_operation(table, set_place, place.segment);
            table.put_uleb(place.offset);
        } else if (place.offset != next.offset) {
            put_operation(table, skip);
            table.put_uleb(place.offset - next.offset);
        }
        put_operation(table, rebase_times, 1);
        next = {place.segment, place.offset + 8};
    }
    return finish(table);
}

std::vector<uint8_t> encode_bindings(std::span<const Binding> bindings) {
    enum : uint8_t {
        set_library = 0x20,
        set_any_library = 0x3e,
        set_symbol = 0x40,
        set_type = 0x50,
        set_addend = 0x60,
        set_place = 0x70,
        bind = 0x90,
    };
    if (bindings.empty()) return {};
    ByteWriter table;
    put_operation(table, set_type, pointer_type);
    for (const Binding& binding : bindings) {
        put_operation(table, binding.library == 0 ? set_any_library : set_library);
        if (binding.library != 0) table.put_uleb(binding.library);
        put_operation(table, set_symbol, binding.weak);
        table.put('_');
        table.put_string(binding.symbol);
        put_operation(table, set_addend);
        table.put_sleb(binding.addend);
        put_operation(table, set_place, binding.place.segment);
        table.put_uleb(binding.place.offset);
        put_operation(table, bind);
    }
    return finish(table);
}

std::vector<uint8_t> encode_exports(std::vector<Export> exports) {
    if (exports.empty()) return {};
    std::ranges::sort(exports, {}, &Export::symbol);
    // The root has no value and one child, under the underscore that starts every name.
    ByteWriter table;
    constexpr uint8_t root_size = 5;
    table.put_all(std::initializer_list<uint8_t>{0, 1, '_', 0, root_size});
    put_node(table, exports, 0);
    table.align(8);
    return table.take();
}

}  // namespace bc::linker::macho
