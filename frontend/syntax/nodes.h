// Every node of the syntax tree. A part that may be absent is an id that names nothing.
#pragma once

#include <cstdint>

#include "frontend/syntax/tree.h"
#include "support/flags.h"
#include "support/interner.h"

namespace bc::frontend::syntax {

template <Kind node_kind>
struct NodeOf : Node {
    static constexpr Kind kind_value = node_kind;
    NodeOf(uint32_t at) : Node{node_kind, at} {}
};

// A name where it is declared.
struct Binding {
    Name name;
    uint32_t offset = 0;
};

// clang-format off
enum class Attribute : uint8_t {
    // Of variables, parameters and members.
    noinit, thread_local_, static_, const_, maybe_unused, compiler, comptime, extern_, export_,
    // Of functions, which take some of the above too.
    inline_, noinline, test, intrinsic, obsolete, entry, build_entry, enable_if, where, implicit,
    generator, c_variadic, virtual_, override,
    // Of types.
    base, packed, flags, tag,
};
// clang-format on

using AttributeSet = Flags<Attribute>;

// ---- Expressions. `null`, `$`, `TEST_CASES` and `#call_location` are bare nodes.

struct Identifier : NodeOf<Kind::identifier> {
    Name name;
};

// A `plain` integer takes the smallest of s32, s64 and u64 that holds it, and adapts to its place.
enum class NumberType : uint8_t { plain, u8, s32, s64, u32, u64, f32, f64 };

struct Number : NodeOf<Kind::number> {
    NumberType type;
    uint32_t low;
    uint32_t high;

    // For both float types, those of a double.
    uint64_t bits() const { return uint64_t{high} << 32 | low; }
};

struct String : NodeOf<Kind::string> {
    Text bytes;
};

struct Boolean : NodeOf<Kind::boolean> {
    bool value;
};

// As an item of a file, or as the value of a declaration.
struct Import : NodeOf<Kind::import> {
    Text path;
};

enum class UnaryOp : uint8_t {
    negate,
    plus,
    not_,
    complement,
    dereference,
    address,
    auto_,
    run,
    spread
};

struct Unary : NodeOf<Kind::unary> {
    UnaryOp op;
    NodeId operand;
};

struct Cast : NodeOf<Kind::cast> {
    NodeId type;
    NodeId operand;
};

// clang-format off
enum class BinaryOp : uint8_t {
    add, subtract, multiply, divide, remainder, bit_and, bit_or, bit_xor,
    shift_left, shift_right, shift_right_zero,
    equal, not_equal, less, less_equal, greater, greater_equal, identical, not_identical,
    and_, or_,
};
// clang-format on

struct Binary : NodeOf<Kind::binary> {
    BinaryOp op;
    NodeId left;
    NodeId right;
};

struct Assignment : NodeOf<Kind::assignment> {
    bool is_compound;
    BinaryOp op;
    NodeId target;
    NodeId value;
};

struct Conditional : NodeOf<Kind::conditional> {
    NodeId condition;
    NodeId if_true;
    NodeId if_false;
};

// Only between index brackets may a bound be absent.
struct Range : NodeOf<Kind::range> {
    bool is_inclusive;
    NodeId low;
    NodeId high;
};

struct Call : NodeOf<Kind::call> {
    NodeId callee;
    Nodes arguments;
};

// In the order of their names. Those from `is_managed` on let the library handle values of any
// lifetime.
enum class Builtin : uint8_t {
    sizeof_,
    alignof_,
    typeof_,
    typeinfo,
    compiler_error,
    compiler_warning,
    is_managed,
    is_copyable,
    has_initializer,
    construct,
    relocate,
    clear,
    destroy
};

struct BuiltinCall : NodeOf<Kind::builtin_call> {
    Builtin builtin;
    Nodes arguments;
};

struct Catch : NodeOf<Kind::catch_> {
    NodeId call;
    NodeId handler;
};

struct Index : NodeOf<Kind::index> {
    NodeId base;
    NodeId index;
};

struct Member : NodeOf<Kind::member> {
    NodeId base;
    Name name;
};

struct Compound : NodeOf<Kind::compound> {
    NodeId type;
    Nodes values;
};

// `name = value`, among arguments or in a compound.
struct NamedValue : NodeOf<Kind::named_value> {
    Name name;
    NodeId value;
};

// `[key] = value` in a compound. Without a key, it stands for every element not given.
struct KeyedValue : NodeOf<Kind::keyed_value> {
    NodeId key;
    NodeId value;
};

struct Defined : NodeOf<Kind::defined> {
    NodeId path;
};

struct Capture {
    Binding binding;
    bool is_reference = false;
};

struct Function : NodeOf<Kind::function> {
    NodeId signature = {};
    NodeId body = {};  // A block, or the expression of a short function.
    AttributeSet attributes = {};
    Text link_name = {};
    Text obsolete_text = {};
    NodeId enable_if = {};
    NodeId where = {};
    List<Capture> captures = {};
    bool is_closure = false;
    bool is_short = false;
};

struct Group : NodeOf<Kind::group> {
    Nodes members;
};

// ---- Types.

enum class Derivation : uint8_t { pointer, many_pointer, array, slice, dynamic_array, variadic };

struct DerivedType : NodeOf<Kind::derived_type> {
    Derivation derivation;
    NodeId element;  // Absent in `...`, which holds `Any`.
    NodeId length;   // Of an array; absent where its values tell.
};

// `?T`.
struct Polymorph : NodeOf<Kind::polymorph> {
    Name name;
};

struct Parameter {
    Binding binding;
    NodeId type = {};
    NodeId default_value = {};
    AttributeSet attributes = {};
    bool has_polymorph = false;
    bool is_dependent = false;  // Its type names a polymorph or a constant parameter.
};

struct FunctionType : NodeOf<Kind::function_type> {
    List<Parameter> parameters = {};
    NodeId result = {};  // Several results are one record.
    bool is_closure = false;
    bool is_generic = false;
    bool may_name_parameters = false;  // Through `typeof` and its kin.
};

struct GroupType : NodeOf<Kind::group_type> {
    Nodes members;
};

enum class RecordForm : uint8_t { struct_, union_, results };

struct Record : NodeOf<Kind::record> {
    RecordForm form;
    AttributeSet attributes = {};
    NodeId base = {};
    NodeId packing = {};
    Nodes items = {};  // Fields, declarations, `using`s and `#when`s.
};

struct Field : NodeOf<Kind::field> {
    Name name = {};
    NodeId type = {};
    NodeId tag = {};
    NodeId default_value = {};
    AttributeSet attributes = {};
};

struct Variant {
    Binding binding;
    NodeId value;
};

struct Enumeration : NodeOf<Kind::enumeration> {
    AttributeSet attributes = {};
    NodeId base = {};
    List<Variant> variants = {};
};

// ---- Statements. Any expression is one too, and four are bare nodes.

struct Declaration : NodeOf<Kind::declaration> {
    List<Binding> names = {};
    NodeId type = {};
    Nodes values = {};  // None, one, or one for each name.
    AttributeSet attributes = {};
    Text link_name = {};
    bool is_mutable = true;
};

// Nothing if it has no value, or several.
inline NodeId only_value(const Tree& tree, const Declaration& declaration) {
    return declaration.values.size == 1 ? tree[declaration.values][0] : NodeId();
}

struct MultipleAssignment : NodeOf<Kind::multiple_assignment> {
    Nodes targets;
    Nodes values;
};

struct Block : NodeOf<Kind::block> {
    Nodes statements;
    uint32_t end_offset;
    bool needs_scope;  // It may declare names.
};

struct If : NodeOf<Kind::if_> {
    bool is_static;
    NodeId declaration = {};
    NodeId condition = {};
    NodeId if_true = {};
    NodeId if_false = {};
};

// Among the items of a file, a record or a block, which the chosen ones join.
struct When : NodeOf<Kind::when> {
    NodeId condition;
    Nodes if_true;
    Nodes if_false;
};

enum class LoopMode : uint8_t { plain, expanded, parallel };

struct Loop : NodeOf<Kind::loop> {
    LoopMode mode;
    NodeId declaration = {};
    NodeId condition = {};
    NodeId step = {};
    NodeId body = {};
};

struct LoopIn : NodeOf<Kind::loop_in> {
    LoopMode mode;
    bool by_pointer = false;
    Binding element = {};
    Binding index = {};
    NodeId source = {};
    NodeId body = {};
};

// `#parallel { ... }`.
struct Job : NodeOf<Kind::job> {
    NodeId body;
};

struct Case {
    Nodes values;  // None for `default`.
    NodeId body;
};

struct Switch : NodeOf<Kind::switch_> {
    NodeId subject;
    List<Case> cases;
};

struct Return : NodeOf<Kind::return_> {
    Nodes values;
};

struct Yield : NodeOf<Kind::yield> {
    bool is_delegated;
    NodeId value;
};

struct Defer : NodeOf<Kind::defer> {
    NodeId action;
};

struct Using : NodeOf<Kind::using_> {
    NodeId scope;
};

// ---- Directives of a file.

struct Load : NodeOf<Kind::load> {
    Text path;
};

enum class Visibility : uint8_t { public_, module, private_ };

struct VisibilityChange : NodeOf<Kind::visibility> {
    Visibility visibility;
};

struct NamedScope : NodeOf<Kind::named_scope> {
    Name name;
};

}  // namespace bc::frontend::syntax
