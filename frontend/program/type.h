// The types of BL.
//
// One type can have several spellings: parameter names and defaults, and the member names of an
// anonymous struct, are kept for the code that wrote them but do not count for identity. So each
// Type is a spelling, and points to the one that stands for all of them.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <string_view>

#include "frontend/source/source_file.h"
#include "frontend/syntax/nodes.h"
#include "support/name_map.h"

namespace bc::frontend {

struct Constant;
struct Data;
struct Decl;
struct Scope;
struct Type;

enum class TypeKind : uint8_t {
    // Scalars.
    boolean,
    integer,
    enumeration,
    real,
    pointer,
    many_pointer,
    null,
    type,  // It has values only at compile time.
    // Aggregates.
    array,
    slice,
    variadic,
    dynamic_array,
    string,
    closure,
    record,
    // No variable has one of these.
    none,
    function,
    generic_function,
    group,
    module,
    untyped,  // Of an expression that waits for an expected type.
};

struct Member {
    Name name;
    bool is_base = false;
    bool is_const = false;
    const Type* type = nullptr;
    uint64_t offset = 0;
    uint64_t tag = 0;
    Constant* default_value = nullptr;
};

enum class Lifetime : uint8_t { unknown, plain, copyable, unique };

// What has been worked out about a type so far. Only the pointers are set by several threads.
struct TypeMemo {
    std::atomic<const Type*> pointer = nullptr;
    std::atomic<const Type*> slice = nullptr;
    Data* info = nullptr;
    Constant* initial_value = nullptr;
    Lifetime lifetime = Lifetime::unknown;
    Decl* copy = nullptr;  // Its own operators.
    Decl* destroy = nullptr;
    uint32_t serial = 0;
    // Tells apart the spellings of a type by their members' names and their parameters' defaults.
    uint32_t spelling_hash = 0;
};

struct Type {
    TypeKind kind = TypeKind::none;
    bool is_signed = false;
    // Its initial value is not all zeros: it holds a default, a `#const` member or a virtual table.
    bool has_initializer = false;
    uint32_t alignment = 0;
    uint64_t size = 0;
    // What is pointed at or held; an enum's integer; a closure's function type.
    const Type* element = nullptr;
    uint64_t length = 0;
    std::string_view name = {};
    std::span<const Member> members = {};  // Slices and their kin have them too.
    const Type* canonical = this;
    mutable TypeMemo memo = {};

    bool is(TypeKind other) const { return kind == other; }
    bool is_scalar() const { return kind <= TypeKind::type; }
    bool is_aggregate() const { return kind >= TypeKind::array && kind <= TypeKind::record; }
    bool is_pointer() const { return kind == TypeKind::pointer || kind == TypeKind::many_pointer; }
    // It starts with a length and a pointer.
    bool is_list() const { return kind >= TypeKind::slice && kind <= TypeKind::string; }
    bool is_storable() const { return kind <= TypeKind::record && kind != TypeKind::type; }
    unsigned bit_count() const { return static_cast<unsigned>(size * 8); }

    template <typename T>
    const T* as() const {
        return kind == T::kind_value ? static_cast<const T*>(this) : nullptr;
    }
};

constexpr uint64_t list_length_offset = 0;
constexpr uint64_t list_pointer_offset = 8;

inline bool same(const Type* first, const Type* second) {
    return first->canonical == second->canonical;
}

struct RecordType : Type {
    static constexpr TypeKind kind_value = TypeKind::record;
    enum class State : uint8_t { declared, completing, complete, failed };

    State state = State::complete;
    syntax::RecordForm form = syntax::RecordForm::struct_;
    const syntax::Record* syntax = nullptr;
    Scope* scope = nullptr;                     // Holds its declarations.
    NameMap<const Member> member_index = {};    // Only of a record that has many.
    std::span<Decl* const> virtual_table = {};  // Its most derived function for each entry.
    uint64_t table_offset = 0;
    bool is_namespace = false;
    bool is_shared = false;  // Other threads may see it before it is complete.
    Name declared_name = {};
    bool is_recursive = false;  // It was named before it was complete, so it equals no other.
    bool is_result = false;     // Of the instance that it is written in, whose call then names it.

    bool is_union() const { return form == syntax::RecordForm::union_; }
    const Type* base() const {
        return !members.empty() && members[0].is_base ? members[0].type : nullptr;
    }
};

struct Variant {
    Name name;
    uint64_t bits = 0;
};

struct EnumType : Type {
    static constexpr TypeKind kind_value = TypeKind::enumeration;

    bool is_flags = false;
    std::span<const Variant> variants = {};
    Scope* scope = nullptr;
    // If the base is not an integer: an array of the values, which a variable indexes.
    Constant* values = nullptr;
};

enum class Default : uint8_t { none, constant, call_location };

struct Parameter {
    Name name;
    Default default_kind = Default::none;
    bool is_variadic = false;
    const Type* type = nullptr;
    Constant* default_value = nullptr;
};

struct FunctionType : Type {
    static constexpr TypeKind kind_value = TypeKind::function;

    std::span<const Parameter> parameters = {};
    const Type* result = nullptr;
    bool is_c_variadic = false;
};

// Its own members only, not those of its base.
const Member* find_member(const Type& type, Name name);

inline const Type* base_of(const Type& type) {
    const auto* record = type.as<RecordType>();
    return record ? record->base() : nullptr;
}

// A parameter that cannot be copied is passed as its address, so that the callee can move from it.
inline bool is_passed_by_address(const Type& type) {
    return type.canonical->memo.lifetime == Lifetime::unique;
}

}  // namespace bc::frontend
