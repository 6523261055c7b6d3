#include "objfile/dwarf/data_unit.h"

namespace bc::objfile::dwarf {

uint32_t DataUnit::request(DebugType type) {
    const auto [known, is_new] = numbers_.try_emplace(type, static_cast<uint32_t>(types_.size()));
    if (is_new) types_.push_back(type);
    return known->second;
}

void DataUnit::refer_to(DebugType type) {
    references_.push_back({unit_.out().put_zeros(4), request(type)});
}

void DataUnit::add_global(std::string_view name, DebugType type, SymbolId symbol, Storage storage) {
    using Bytes = std::initializer_list<uint8_t>;
    ByteWriter& out = unit_.out();
    unit_.begin(Entry::global, name);
    refer_to(type);
    switch (storage) {
        case Storage::plain:
            out.put_all(Bytes{9, operation::address});
            unit_.refer(symbol, RelocationKind::absolute64);
            break;
        case Storage::per_thread:
            out.put_all(Bytes{10, operation::constant64});
            unit_.refer(symbol, RelocationKind::tls_offset64);
            out.put_byte(operation::in_thread_block);
            break;
        case Storage::unknown: out.put_byte(0); break;
    }
}

void DataUnit::write_requested(FunctionRef<TypeDescription(DebugType)> describe) {
    while (offsets_.size() < types_.size()) {
        const DebugType next = types_[offsets_.size()];
        offsets_.push_back(unit_.out().size());
        put_type(describe(next));
    }
}

Section DataUnit::finish() {
    for (const auto& [field, number] : references_) unit_.out().patch(field, offsets_[number]);
    return unit_.finish();
}

void DataUnit::put_base(const TypeDescription& type, uint8_t encoding) {
    unit_.begin(Entry::base, type.name);
    unit_.out().put_byte(encoding);
    unit_.out().put_uleb(type.size);
}

// An alias comes first, so that a debugger needs no `struct` or `enum` before the name.
void DataUnit::begin_named(Entry kind, const TypeDescription& type) {
    unit_.begin(Entry::alias, type.name);
    unit_.out().put(unit_.out().size() + 4);
    unit_.begin(kind, type.name);
    unit_.out().put_uleb(type.size);
}

void DataUnit::put_type(const TypeDescription& type) {
    using enum TypeDescription::Kind;
    ByteWriter& out = unit_.out();
    switch (type.kind) {
        case boolean: return put_base(type, base_encoding::boolean);
        case real: return put_base(type, base_encoding::real);
        case signed_integer: return put_base(type, base_encoding::signed_integer);
        case unsigned_integer: return put_base(type, base_encoding::unsigned_integer);
        case pointer:
            unit_.begin(type.element ? Entry::pointer : Entry::void_pointer);
            if (type.element) refer_to(type.element);
            return;
        case array:
            unit_.begin(Entry::array);
            refer_to(type.element);
            unit_.begin(Entry::bounds);
            out.put_uleb(type.length);
            break;
        case enumeration:
            begin_named(Entry::enumeration, type);
            refer_to(type.element);
            for (const TypeDescription::Field& value : type.fields) {
                unit_.begin(type.is_signed ? Entry::signed_value : Entry::unsigned_value,
                            value.name);
                type.is_signed ? out.put_sleb(static_cast<int64_t>(value.number))
                               : out.put_uleb(value.number);
            }
            break;
        case structure:
        case union_:
            begin_named(type.kind == union_ ? Entry::union_ : Entry::structure, type);
            for (const TypeDescription::Field& member : type.fields) {
                unit_.begin(Entry::member, member.name);
                refer_to(member.type);
                out.put_uleb(member.number);
            }
            break;
        case function:
            unit_.begin(type.element ? Entry::signature : Entry::void_signature);
            if (type.element) refer_to(type.element);
            for (const TypeDescription::Field& parameter : type.fields) {
                unit_.begin(Entry::parameter_type);
                refer_to(parameter.type);
            }
            break;
    }
    unit_.begin(Entry::end);
}

}  // namespace bc::objfile::dwarf
