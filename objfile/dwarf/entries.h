// The kinds of entry that .debug_info has, in DWARF 5. All units share one table of abbreviations,
// which entries.cpp spells out; an entry is its kind's number and then these attributes.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "objfile/bytes.h"
#include "objfile/object.h"

namespace bc::objfile::dwarf {

// `type` is four bytes: an offset in the same unit, or for functions and locals in the section. A
// kind whose name starts with `void_` lacks it. Children, where there are any, end with `end`.
enum class Entry : uint8_t {
    end,
    code_unit,  // language, producer, name, folder, address, size, lines, range lists; children
    data_unit,  // language, producer, name, folder; children
    function,   // name, is external, file, line, address, size, frame base, type; children
    void_function,
    bare_function,  // The same two, without children.
    void_bare_function,
    inlinable,     // name, that it is inlined
    inlined_call,  // its `inlinable` in this unit, the index of its range list, file, line;
                   // children
    block,         // the index of its range list; children
    parameter,     // name, type, location
    local,         // name, type, location
    global,        // name, type, location
    base,          // name, encoding, size
    alias,         // name, type
    pointer,       // type
    void_pointer,
    array,           // type; children
    bounds,          // count
    enumeration,     // name, size, type; children
    signed_value,    // name, value
    unsigned_value,  // name, value
    structure,       // name, size; children
    union_,          // name, size; children
    member,          // name, type, offset
    signature,       // type; children
    void_signature,
    parameter_type,  // type
};

// Of base types.
namespace base_encoding {
constexpr uint8_t boolean = 0x02;
constexpr uint8_t real = 0x04;
constexpr uint8_t signed_integer = 0x05;
constexpr uint8_t unsigned_integer = 0x07;
}  // namespace base_encoding

// The operations of expressions that say where something is.
namespace operation {
constexpr uint8_t address = 0x03;
constexpr uint8_t load = 0x06;
constexpr uint8_t constant64 = 0x0e;
constexpr uint8_t add_constant = 0x23;
constexpr uint8_t register_plus = 0x70;  // With the register's number added.
constexpr uint8_t frame_plus = 0x91;
constexpr uint8_t in_thread_block = 0x9b;
}  // namespace operation

Section make_abbreviations();

// The .debug_info of one unit.
class UnitWriter {
public:
    // Writes the header, and the unit's entry as far as its folder.
    UnitWriter(Entry kind, std::string_view unit_name, std::string_view unit_folder,
               SymbolId abbreviations);

    ByteWriter& out() { return out_; }
    void begin(Entry kind) { out_.put_byte(static_cast<uint8_t>(kind)); }
    void begin(Entry kind, std::string_view name) {
        begin(kind);
        out_.put_string(name);
    }
    void refer(SymbolId symbol, RelocationKind kind, int32_t addend = 0) {
        relocations_.push_back({out_.put_zeros(field_size(kind)), symbol, addend, kind});
    }

    Section finish();

private:
    ByteWriter out_;
    std::vector<Relocation> relocations_;
};

}  // namespace bc::objfile::dwarf
