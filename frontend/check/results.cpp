#include "frontend/check/results.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "frontend/check/constants.h"
#include "frontend/check/host_image.h"
#include "frontend/check/initial_values.h"
#include "frontend/check/virtuals.h"
#include "support/memory_probe.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

constexpr uint64_t largest_slice = uint64_t{1} << 30;
constexpr unsigned deepest_slice = 1000;

uint64_t word_at(const uint8_t* bytes) {
    uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

const uint8_t* pointer_at(const uint8_t* bytes) {
    return std::bit_cast<const uint8_t*>(word_at(bytes));
}

bool holds_only_numbers(const Type& type) {
    return type.is(TypeKind::array) ? holds_only_numbers(*type.element)
                                    : type.is_scalar() && !type.is_pointer();
}

bool is_valid_list(const Type& type, const uint8_t* bytes) {
    const uint64_t length = word_at(bytes + list_length_offset);
    const uint64_t size = type.element->size;
    return length == 0 || (length <= largest_slice / size &&
                           can_read(pointer_at(bytes + list_pointer_offset), length * size));
}

class ResultReader {
public:
    ResultReader(const Context& context, Offset at) : context_(context), at_(at) {}

    void write(ConstantWriter& writer, uint64_t offset, const Type& type, const uint8_t* bytes) {
        const auto* record = type.as<RecordType>();
        if (holds_only_numbers(type)) return writer.write_bytes(offset, {bytes, type.size});
        if (record && record->is_union()) return write_union(writer, offset, type, bytes);
        if (type.is_list()) return writer.write(offset, *read_list(type, bytes));
        for (uint64_t index = 0; index < type.length; ++index)
            write(writer, offset + index * type.element->size, *type.element,
                  bytes + index * type.element->size);
        for (const Member& member : type.members)
            write(writer, offset + member.offset, *member.type, bytes + member.offset);
        if (has_virtual_table(type))
            writer.write(
                offset + record->table_offset,
                *table_pointer_of(context_, initial_value(context_, &type, at_))->as<Constant>());
        if ((type.is_pointer() || type.is(TypeKind::closure)) && word_at(bytes) != 0)
            write_pointer(writer, offset, type, bytes);
    }

private:
    // Nothing says which member a union holds, but an address of the compiler's gives it away.
    void write_union(ConstantWriter& writer, uint64_t offset, const Type& type,
                     const uint8_t* bytes) {
        const Member* held = nullptr;
        for (const Member& member : type.members) {
            if (!holds_address(*member.type, bytes)) continue;
            if (held && !same(held->type, member.type)) {
                context_.fail(at_, ErrorCode::compile_time_fault,
                              "a union in this compile-time result holds an address, and it could "
                              "be {} or {}; use a struct",
                              held->name, member.name);
            }
            held = &member;
        }
        writer.write_bytes(offset, {bytes, type.size});
        if (!held) return;
        const auto covers_address = [&](const Member& other) {
            return !same(other.type, held->type) && other.type->size > list_pointer_offset;
        };
        if (held->type->is_list() && std::ranges::any_of(type.members, covers_address) &&
            !std::exchange(has_warned_, true))
            context_.warn(at_,
                          context_.format("a union in this compile-time result is taken to hold {}",
                                          held->name));
        writer.write(offset, *zero_constant(context_, held->type));
        write(writer, offset, *held->type, bytes);
    }

    bool holds_address(const Type& type, const uint8_t* bytes) const {
        if (holds_only_numbers(type)) return false;
        // It may be what an earlier member has left, beside a number that is no length.
        if (type.is_list() && !is_valid_list(type, bytes)) return false;
        if (type.is_pointer() || type.is(TypeKind::closure)) {
            // Those of the compiler's own code and data are small enough to be anyone's numbers.
            const uint8_t* address = pointer_at(bytes);
            if (context_.program.host->function_at(address)) return true;
            return address && !is_in_own_executable(address) && can_read(address, 1);
        }
        for (uint64_t index = 0; index < type.length; ++index) {
            if (holds_address(*type.element, bytes + index * type.element->size)) return true;
        }
        return std::ranges::any_of(type.members, [&](const Member& member) {
            return holds_address(*member.type, bytes + member.offset);
        });
    }

    void write_pointer(ConstantWriter& writer, uint64_t offset, const Type& type,
                       const uint8_t* bytes) {
        const bool has_captures = type.is(TypeKind::closure) && word_at(bytes + sizeof(void*)) != 0;
        Function* function = context_.program.host->function_at(pointer_at(bytes));
        if (function && !has_captures) {
            writer.write(offset,
                         *context_.make<Constant>(context_.types.address, Address{function}));
        } else if (type.element->name == "_Error") {
            context_.warn(at_,
                          "this compile-time call gives an error, which becomes 'OK' as every "
                          "pointer becomes null; handle it inside the call");
        } else if (!std::exchange(has_warned_, true)) {
            context_.warn(at_, "a pointer in this compile-time result becomes null");
        }
    }

    // A dynamic array or a string is left with no capacity, as the mark that it owns no memory.
    Constant* read_list(const Type& type, const uint8_t* bytes) {
        const uint64_t length = word_at(bytes + list_length_offset);
        const uint8_t* elements = pointer_at(bytes + list_pointer_offset);
        const uint64_t size = type.element->size;
        if (length == 0 || !elements)
            return same(type.element, context_.types.u8) && type.is(TypeKind::slice)
                       ? text_constant(context_, "")
                       : zero_constant(context_, &type);
        if (depth_ == deepest_slice || !is_valid_list(type, bytes)) {
            context_.fail(at_, ErrorCode::compile_time_fault,
                          "a slice in this compile-time result, of length {}, is not valid memory "
                          "of at most 1 GiB",
                          static_cast<int64_t>(length));
        }
        const ScopedValue deeper(depth_, depth_ + 1);
        const Type* array = context_.types.array_of(type.element, length);
        ConstantWriter writer(context_);
        write(writer, 0, *array, elements);
        Data* data = context_.make<Data>();
        writer.fill(*data, *array);
        data->is_from_call = true;
        // Text is followed by a zero byte.
        data->size += size == 1 ? 1 : 0;
        if (!type.is(TypeKind::slice)) data->storage = ir::Storage::variable;
        return slice_constant(context_, &type, length, {data});
    }

    const Context& context_;
    Offset at_;
    unsigned depth_ = 0;
    bool has_warned_ = false;
};

}  // namespace

Constant* read_result(const Context& context, const Type* type, const uint8_t* bytes, Offset at) {
    if (type->is(TypeKind::type))
        return type_constant(context, std::bit_cast<const Type*>(word_at(bytes)));
    ConstantWriter writer(context);
    ResultReader(context, at).write(writer, 0, *type, bytes);
    return read_constant(context, type, writer.finish(type)->value);
}

}  // namespace bc::frontend
