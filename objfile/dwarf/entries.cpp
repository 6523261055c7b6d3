#include "objfile/dwarf/entries.h"

namespace bc::objfile::dwarf {
namespace {

namespace tag {
constexpr uint8_t array = 0x01;
constexpr uint8_t enumeration = 0x04;
constexpr uint8_t parameter = 0x05;
constexpr uint8_t block = 0x0b;
constexpr uint8_t member = 0x0d;
constexpr uint8_t pointer = 0x0f;
constexpr uint8_t unit = 0x11;
constexpr uint8_t structure = 0x13;
constexpr uint8_t signature = 0x15;
constexpr uint8_t alias = 0x16;
constexpr uint8_t union_type = 0x17;
constexpr uint8_t inlined_call = 0x1d;
constexpr uint8_t bounds = 0x21;
constexpr uint8_t base = 0x24;
constexpr uint8_t enumerator = 0x28;
constexpr uint8_t function = 0x2e;
constexpr uint8_t variable = 0x34;
}  // namespace tag

namespace form {
constexpr uint8_t address = 0x01;
constexpr uint8_t word = 0x06;
constexpr uint8_t text = 0x08;
constexpr uint8_t byte = 0x0b;
constexpr uint8_t flag = 0x0c;
constexpr uint8_t signed_number = 0x0d;
constexpr uint8_t number = 0x0f;
constexpr uint8_t far_entry = 0x10;
constexpr uint8_t near_entry = 0x13;
constexpr uint8_t section_offset = 0x17;
constexpr uint8_t expression = 0x18;
constexpr uint8_t present = 0x19;
constexpr uint8_t range_index = 0x23;
}  // namespace form

struct Attribute {
    uint8_t name;
    uint8_t form;
};

constexpr Attribute location{0x02, form::expression};
constexpr Attribute name{0x03, form::text};
constexpr Attribute size{0x0b, form::number};
constexpr Attribute lines{0x10, form::section_offset};
constexpr Attribute address{0x11, form::address};
constexpr Attribute code_size{0x12, form::word};
constexpr Attribute language{0x13, form::byte};
constexpr Attribute folder{0x1b, form::text};
constexpr Attribute signed_value{0x1c, form::signed_number};
constexpr Attribute unsigned_value{0x1c, form::number};
constexpr Attribute inlining{0x20, form::byte};
constexpr Attribute producer{0x25, form::text};
constexpr Attribute prototyped{0x27, form::present};
constexpr Attribute origin{0x31, form::near_entry};
constexpr Attribute count{0x37, form::number};
constexpr Attribute member_offset{0x38, form::number};
constexpr Attribute file{0x3a, form::number};
constexpr Attribute line{0x3b, form::number};
constexpr Attribute encoding{0x3e, form::byte};
constexpr Attribute is_external{0x3f, form::flag};
constexpr Attribute external{0x3f, form::present};
constexpr Attribute frame_base{0x40, form::expression};
constexpr Attribute type{0x49, form::near_entry};
constexpr Attribute far_type{0x49, form::far_entry};
constexpr Attribute ranges{0x55, form::range_index};
constexpr Attribute call_file{0x58, form::number};
constexpr Attribute call_line{0x59, form::number};
constexpr Attribute range_lists{0x74, form::section_offset};

// Debuggers know no BL, and C's expressions are the nearest to it.
constexpr uint8_t language_c11 = 0x1d;

}  // namespace

Section make_abbreviations() {
    ByteWriter out;
    enum Children : uint8_t { leaf, parent };
    const auto add = [&](Entry entry, uint8_t its_tag, Children children,
                         std::initializer_list<Attribute> attributes) {
        out.put_all(std::initializer_list<uint8_t>{static_cast<uint8_t>(entry), its_tag, children});
        out.put_all(attributes);
        out.put_zeros(2);
    };
    add(Entry::code_unit, tag::unit, parent,
        {language, producer, name, folder, address, code_size, lines, range_lists});
    add(Entry::data_unit, tag::unit, parent, {language, producer, name, folder});
    for (const Children children : {parent, leaf}) {
        add(children == parent ? Entry::function : Entry::bare_function, tag::function, children,
            {name, is_external, file, line, address, code_size, frame_base, prototyped, far_type});
        add(children == parent ? Entry::void_function : Entry::void_bare_function, tag::function,
            children, {name, is_external, file, line, address, code_size, frame_base, prototyped});
    }
    add(Entry::inlinable, tag::function, leaf, {name, inlining});
    add(Entry::inlined_call, tag::inlined_call, parent, {origin, ranges, call_file, call_line});
    add(Entry::block, tag::block, parent, {ranges});
    add(Entry::parameter, tag::parameter, leaf, {name, far_type, location});
    add(Entry::local, tag::variable, leaf, {name, far_type, location});
    add(Entry::global, tag::variable, leaf, {name, external, type, location});
    add(Entry::base, tag::base, leaf, {name, encoding, size});
    add(Entry::alias, tag::alias, leaf, {name, type});
    add(Entry::pointer, tag::pointer, leaf, {type});
    add(Entry::void_pointer, tag::pointer, leaf, {});
    add(Entry::array, tag::array, parent, {type});
    add(Entry::bounds, tag::bounds, leaf, {count});
    add(Entry::enumeration, tag::enumeration, parent, {name, size, type});
    add(Entry::signed_value, tag::enumerator, leaf, {name, signed_value});
    add(Entry::unsigned_value, tag::enumerator, leaf, {name, unsigned_value});
    add(Entry::structure, tag::structure, parent, {name, size});
    add(Entry::union_, tag::union_type, parent, {name, size});
    add(Entry::member, tag::member, leaf, {name, type, member_offset});
    add(Entry::signature, tag::signature, parent, {prototyped, type});
    add(Entry::void_signature, tag::signature, parent, {prototyped});
    add(Entry::parameter_type, tag::parameter, leaf, {type});
    out.put_byte(0);
    return {.kind = SectionKind::debug, .name = ".debug_abbrev", .bytes = out.take()};
}

UnitWriter::UnitWriter(Entry kind, std::string_view unit_name, std::string_view unit_folder,
                       SymbolId abbreviations) {
    out_.reserve(8192);
    out_.put_zeros(4);
    out_.put_all(
        std::initializer_list<uint8_t>{5, 0, 1, 8});  // The version, the kind, an address' size.
    refer(abbreviations, RelocationKind::section_offset32);
    begin(kind);
    out_.put_byte(language_c11);
    out_.put_string("bc");
    out_.put_string(unit_name);
    out_.put_string(unit_folder);
}

Section UnitWriter::finish() {
    begin(Entry::end);
    out_.patch(0, out_.size() - 4);
    return {.kind = SectionKind::debug,
            .name = ".debug_info",
            .bytes = out_.take(),
            .relocations = std::move(relocations_)};
}

}  // namespace bc::objfile::dwarf
