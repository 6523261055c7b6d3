// Making constants, and looking into them.
#pragma once

#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "frontend/check/context.h"
#include "support/bits.h"

namespace bc::frontend {

// The bits are cut to the type. It also serves for bools, enums and plain addresses.
inline Constant* integer_constant(const Context& context, const Type* type, uint64_t bits) {
    const uint64_t extended = type->is_signed ? sign_extend(bits, type->bit_count())
                                              : zero_extend(bits, type->bit_count());
    return context.make<Constant>(type, Address{nullptr, extended});
}
inline Constant* bool_constant(const Context& context, bool value) {
    return integer_constant(context, context.types.boolean, value);
}
inline Constant* zero_constant(const Context& context, const Type* type) {
    return context.make<Constant>(type);
}
// Of a type, a group or a module.
inline Constant* meta_constant(const Context& context, const Type* type, const void* subject) {
    return context.make<Constant>(type, Address{nullptr, reinterpret_cast<uintptr_t>(subject)});
}
inline Constant* type_constant(const Context& context, const Type* type) {
    return meta_constant(context, context.types.type, type);
}
Constant* real_constant(const Context& context, const Type* type, double value);
Constant* function_constant(const Context& context, Function& function);
// A `string_view`, with a zero byte after its text.
Constant* text_constant(const Context& context, std::string_view text);
Constant* slice_constant(const Context& context, const Type* type, uint64_t length, Address first);
Constant* array_constant(const Context& context, const Type* element,
                         std::span<Constant* const> values);
// One value for each member, in order.
Constant* record_constant(const Context& context, const Type* type,
                          std::initializer_list<Constant*> values);

// Each of these gives nothing unless the expression is such a constant.
template <typename Subject>
Subject* meta_subject(const Expr* expr, TypeKind kind) {
    const auto* constant = expr->as<Constant>();
    return constant && expr->type->is(kind) ? reinterpret_cast<Subject*>(constant->bits())
                                            : nullptr;
}
inline const Type* as_type(const Expr* expr) {
    return meta_subject<const Type>(expr, TypeKind::type);
}
inline const Group* as_group(const Expr* expr) {
    return meta_subject<const Group>(expr, TypeKind::group);
}
inline Function* as_function(const Expr* expr) {
    const bool is_function =
        expr->type->is(TypeKind::function) || expr->type->is(TypeKind::generic_function);
    return is_function && expr->as<Constant>() ? as_function(expr->as<Constant>()->value.base)
                                               : nullptr;
}
// A scalar that is just a number: not an address, which only the linker knows.
inline const Constant* as_number(const Expr* expr) {
    const auto* constant = expr->as<Constant>();
    return constant && !constant->value.base && expr->type->is_scalar() ? constant : nullptr;
}
inline bool is_literal(const Expr* expr) {
    return expr->as<Constant>() && expr->as<Constant>()->is_literal;
}
std::optional<std::string> as_text(const Context& context, const Expr* expr);

// Whether `size` bytes at the address are there, and the same for the whole run.
bool is_readable(Address place, uint64_t size);
Constant* read_constant(const Context& context, const Type* type, Address place);

// New data that starts as the value.
Data* make_data(const Context& context, const Constant& value, ir::Storage storage);

// Where a few words of source ask for many elements that are not zero.
void require_constant_in_limit(const Context& context, uint64_t size, Offset at);

// Builds an aggregate, which starts as zeros. A later write replaces an earlier one.
class ConstantWriter {
public:
    // With a place to report it at, the size is limited.
    explicit ConstantWriter(const Context& context, std::optional<Offset> at = {})
        : context_(context), at_(at) {}

    void write(uint64_t offset, const Constant& value);
    void write_repeated(uint64_t offset, const Constant& value, uint64_t count);
    void write_bytes(uint64_t offset, std::span<const uint8_t> bytes);
    void fill(Data& data, const Type& type);
    Constant* finish(const Type* type);

private:
    void clear(uint64_t offset, uint64_t size);

    const Context& context_;
    std::optional<Offset> at_;
    std::vector<uint8_t> bytes_;
    std::map<uint64_t, Address> addresses_;
};

// Whether it should be stored though no code needs it: a number, a text or a small struct.
bool is_kept_for_debuggers(const Context& context, const Constant& value);

}  // namespace bc::frontend
