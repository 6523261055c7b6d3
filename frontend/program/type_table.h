// The basic types, and those that are known by their structure. Safe to share between threads: the
// order in which types are made shows nowhere.
#pragma once

#include <span>

#include "frontend/program/type.h"
#include "support/brief_mutex.h"
#include "support/word_map.h"

namespace bc::frontend {

class TypeTable {
public:
    TypeTable();

    const Type* pointer_to(const Type* element) {
        const Type* known_type = element->memo.pointer.load(std::memory_order_acquire);
        return known_type ? known_type : derived(TypeKind::pointer, element);
    }
    const Type* slice_of(const Type* element) {
        const Type* known_type = element->memo.slice.load(std::memory_order_acquire);
        return known_type ? known_type : derived(TypeKind::slice, element);
    }
    const Type* array_of(const Type* element, uint64_t length) {
        return derived(TypeKind::array, element, length);
    }
    // Any kind that has just an element: pointers, lists, arrays and closures.
    const Type* derived(TypeKind kind, const Type* element, uint64_t length = 0);

    // Gives a new function, group or anonymous record the identity of its structure.
    void identify(Type& spelling);

    const Type* integer(uint64_t size, bool is_signed) const;

private:
    const Type* basic(TypeKind kind, std::string_view name, uint32_t size, bool is_signed = false);
    const Type* derive_locked(TypeKind kind, const Type* element, uint64_t length);
    const Type* make_derived(TypeKind kind, const Type* element, uint64_t length);
    void lay_out(Type& made);

    alignas(64) BriefMutex mutex_;
    Arena arena_;
    WordMap<const Type> index_;

public:
    alignas(64) const Type* const none;
    const Type* const type;
    const Type* const null;
    const Type* const boolean;
    const Type* const s8;
    const Type* const s16;
    const Type* const s32;
    const Type* const s64;
    const Type* const u8;
    const Type* const u16;
    const Type* const u32;
    const Type* const u64;
    const Type* const usize;
    const Type* const f32;
    const Type* const f64;
    const Type* const generic_function;
    const Type* const module;
    const Type* const untyped;
    const Type* const address;  // `*u8`.
    const Type* const string_view;
    const Type* const string;
};

}  // namespace bc::frontend
