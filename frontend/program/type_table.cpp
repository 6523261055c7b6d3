#include "frontend/program/type_table.h"

#include <array>
#include <bit>
#include <mutex>

#include "frontend/program/expr.h"
#include "frontend/syntax/names.h"

namespace bc::frontend {
namespace {

WordKey key_of(TypeKind kind) {
    WordKey key;
    key.add(static_cast<uint64_t>(kind));
    return key;
}

uint32_t hash_spelling(const Type& type) {
    uint64_t hash = 0;
    if (const auto* function = type.as<FunctionType>()) {
        hash = function->result->memo.spelling_hash;
        for (const Parameter& parameter : function->parameters) {
            if (const Constant* value = parameter.default_value)
                hash = mix(mix(hash, reinterpret_cast<uintptr_t>(value->value.base) + 1),
                           value->bits());
        }
    } else if (type.is(TypeKind::record)) {
        for (const Member& member : type.members)
            hash = mix(mix(hash, member.name.index()), member.type->memo.spelling_hash);
    }
    return static_cast<uint32_t>(hash ^ hash >> 32);
}

}  // namespace

TypeTable::TypeTable()
    : none(basic(TypeKind::none, "void", 0)),
      type(basic(TypeKind::type, "type", 8)),
      null(basic(TypeKind::null, "null", 8)),
      boolean(basic(TypeKind::boolean, "bool", 1)),
      s8(basic(TypeKind::integer, "s8", 1, true)),
      s16(basic(TypeKind::integer, "s16", 2, true)),
      s32(basic(TypeKind::integer, "s32", 4, true)),
      s64(basic(TypeKind::integer, "s64", 8, true)),
      u8(basic(TypeKind::integer, "u8", 1)),
      u16(basic(TypeKind::integer, "u16", 2)),
      u32(basic(TypeKind::integer, "u32", 4)),
      u64(basic(TypeKind::integer, "u64", 8)),
      usize(basic(TypeKind::integer, "usize", 8)),
      f32(basic(TypeKind::real, "f32", 4)),
      f64(basic(TypeKind::real, "f64", 8)),
      generic_function(basic(TypeKind::generic_function, "generic function", 8)),
      module(basic(TypeKind::module, "module", 0)),
      untyped(basic(TypeKind::untyped, "value without a type", 0)),
      address(pointer_to(u8)),
      string_view(slice_of(u8)),
      string(derived(TypeKind::string, u8)) {}

const Type* TypeTable::basic(TypeKind kind, std::string_view name, uint32_t size, bool is_signed) {
    Type* made = arena_.make<Type>(kind, is_signed, false, size, size);
    made->name = name;
    return made;
}

const Type* TypeTable::integer(uint64_t size, bool is_signed) const {
    return (is_signed ? std::array{s8, s16, s32, s64}
                      : std::array{u8, u16, u32, u64})[std::countr_zero(size)];
}

const Type* TypeTable::derived(TypeKind kind, const Type* element, uint64_t length) {
    const std::scoped_lock lock(mutex_);
    return derive_locked(kind, element, length);
}

// An element knows its own pointer and slice, which are most of the derived types.
const Type* TypeTable::derive_locked(TypeKind kind, const Type* element, uint64_t length) {
    if (kind == TypeKind::pointer || kind == TypeKind::slice) {
        auto& memo = kind == TypeKind::pointer ? element->memo.pointer : element->memo.slice;
        if (!memo.load(std::memory_order_relaxed))
            memo.store(make_derived(kind, element, length), std::memory_order_release);
        return memo.load(std::memory_order_relaxed);
    }
    WordKey key = key_of(kind);
    key.add(element);
    key.add(length);
    if (const Type* existing = index_.find(key)) return existing;
    const Type* made = make_derived(kind, element, length);
    index_.insert(key, made, arena_);
    return made;
}

const Type* TypeTable::make_derived(TypeKind kind, const Type* element, uint64_t length) {
    Type* made = arena_.make<Type>(kind);
    made->element = element;
    made->length = length;
    made->memo.spelling_hash = element->memo.spelling_hash;
    if (element != element->canonical)
        made->canonical = derive_locked(kind, element->canonical, length);
    lay_out(*made);
    return made;
}

void TypeTable::lay_out(Type& made) {
    constexpr uint32_t word = 8;
    made.size = made.alignment = word;
    if (made.is(TypeKind::array)) {
        made.size = made.element->size * made.length;
        made.alignment = made.element->alignment;
        made.has_initializer = made.element->has_initializer;
    } else if (made.is(TypeKind::closure)) {
        made.size = 2 * word;
    } else if (made.is_list()) {
        const bool grows = made.is(TypeKind::dynamic_array) || made.is(TypeKind::string);
        const std::array<Member, 4> members = {{
            {.name = known("len"), .type = s64, .offset = list_length_offset},
            {.name = known("ptr"),
             .type = derive_locked(TypeKind::pointer, made.element, 0),
             .offset = list_pointer_offset},
            {.name = known("allocated_elems"), .type = usize, .offset = 2 * word},
            {.name = known("allocator"), .type = address, .offset = 3 * word},
        }};
        made.members = arena_.copy(std::span(members).first(grows ? 4 : 2));
        made.size = made.members.size() * word;
    }
}

void TypeTable::identify(Type& spelling) {
    spelling.memo.spelling_hash = hash_spelling(spelling);
    WordKey key = key_of(spelling.kind);
    if (const auto* function = spelling.as<FunctionType>()) {
        key.add(function->result->canonical);
        key.add(uint64_t{function->is_c_variadic});
        for (const Parameter& parameter : function->parameters) key.add(parameter.type->canonical);
    }
    if (const auto* record = spelling.as<RecordType>()) key.add(uint64_t{record->is_union()});
    for (const Member& member : spelling.members) key.add(member.type->canonical);
    const std::scoped_lock lock(mutex_);
    if (const Type* existing = index_.find(key)) {
        spelling.canonical = existing;
    } else {
        index_.insert(key, &spelling, arena_);
    }
}

}  // namespace bc::frontend
