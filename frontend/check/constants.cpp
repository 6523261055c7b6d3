#include "frontend/check/constants.h"

#include <algorithm>
#include <array>
#include <bit>

#include "frontend/check/type_info.h"
#include "frontend/program/references.h"

namespace bc::frontend {
namespace {

std::span<const uint8_t> bytes_of(const uint64_t& word, size_t size) {
    return {reinterpret_cast<const uint8_t*>(&word), size};
}

// What a scalar looks like in memory.
uint64_t stored_bits(const Constant& value) {
    if (!value.type->is(TypeKind::real) || value.type->size == 8) return value.bits();
    return std::bit_cast<uint32_t>(static_cast<float>(std::bit_cast<double>(value.bits())));
}

Data* make_empty_data(const Context& context, uint64_t size, uint32_t alignment) {
    Data* data = context.make<Data>();
    data->size = size;
    data->alignment = alignment;
    return data;
}

}  // namespace

Constant* real_constant(const Context& context, const Type* type, double value) {
    const double rounded = type->size == 4 ? static_cast<float>(value) : value;
    return context.make<Constant>(type, Address{nullptr, std::bit_cast<uint64_t>(rounded)});
}

Constant* function_constant(const Context& context, Function& function) {
    return context.make<Constant>(
        function.is_generic() ? context.types.generic_function : function.type, Address{&function});
}

Constant* text_constant(const Context& context, std::string_view text) {
    Data* characters = make_empty_data(context, text.size() + 1, 1);
    characters->bytes = context.worker.arena.copy(
        std::span(reinterpret_cast<const uint8_t*>(text.data()), text.size()));
    return slice_constant(context, context.types.string_view, text.size(), {characters});
}

Constant* slice_constant(const Context& context, const Type* type, uint64_t length, Address first) {
    Data* data = make_empty_data(context, type->size, type->alignment);
    const auto* words =
        context.make<std::array<uint64_t, 2>>(length, first.base ? 0 : first.offset);
    data->bytes = {reinterpret_cast<const uint8_t*>(words), sizeof *words};
    if (first.base) data->addresses = {context.make<StoredAddress>(list_pointer_offset, first), 1};
    return context.make<Constant>(type, Address{data});
}

Constant* array_constant(const Context& context, const Type* element,
                         std::span<Constant* const> values) {
    ConstantWriter writer(context);
    for (size_t index = 0; index < values.size(); ++index)
        writer.write(index * element->size, *values[index]);
    return writer.finish(context.types.array_of(element, values.size()));
}

Constant* record_constant(const Context& context, const Type* type,
                          std::initializer_list<Constant*> values) {
    ConstantWriter writer(context);
    for (size_t index = 0; index < values.size(); ++index)
        writer.write(type->members[index].offset, *values.begin()[index]);
    return writer.finish(type);
}

std::optional<std::string> as_text(const Context& context, const Expr* expr) {
    if (!expr->as<Constant>() || !same(expr->type, context.types.string_view)) return std::nullopt;
    const auto [length, first] = *slice_parts(*expr->as<Constant>());
    if (length > 0 && !is_readable(first, length)) return std::nullopt;
    std::string text(length, '\0');
    for (uint64_t index = 0; index < length; ++index) {
        text[index] = static_cast<char>(read_scalar({first.base, first.offset + index}, 1).offset);
    }
    return text;
}

bool is_kept_for_debuggers(const Context& context, const Constant& value) {
    constexpr uint64_t most_bytes = 256;
    if (!context.program.options.keeps_constants || context.unit.is_library ||
        !value.type->is_storable() || value.type->size > most_bytes)
        return false;
    // An address could bring code into the program, and so a new need of some library.
    const Data* data = as_data(value.value.base);
    return !value.value.base || same(value.type, context.types.string_view) ||
           (value.type->is_aggregate() && data->addresses.empty());
}

bool is_readable(Address place, uint64_t size) {
    const Data* data = as_data(place.base);
    return data && data->storage == ir::Storage::constant &&
           data->linkage != ir::Linkage::imported && place.offset <= data->size &&
           size <= data->size - place.offset;
}

Constant* read_constant(const Context& context, const Type* type, Address place) {
    if (Data* data = as_data(place.base); data && !data->is_filled) fill_type_info(context, *data);
    if (!type->is_scalar()) return context.make<Constant>(type, place.base ? place : Address{});
    const Address stored = read_scalar(place, type->size);
    if (stored.base) return context.make<Constant>(type, stored);
    if (!type->is(TypeKind::real)) return integer_constant(context, type, stored.offset);
    return real_constant(context, type,
                         type->size == 8
                             ? std::bit_cast<double>(stored.offset)
                             : std::bit_cast<float>(static_cast<uint32_t>(stored.offset)));
}

Data* make_data(const Context& context, const Constant& value, ir::Storage storage) {
    Data* data = make_empty_data(context, value.type->size, value.type->alignment);
    data->storage = storage;
    const Data* whole = value.type->is_aggregate() ? as_data(value.value.base) : nullptr;
    if (whole && whole->size == data->size) {
        data->bytes = whole->bytes;
        data->addresses = whole->addresses;
    } else {
        ConstantWriter writer(context);
        writer.write(0, value);
        writer.fill(*data, *value.type);
    }
    return data;
}

void ConstantWriter::clear(uint64_t offset, uint64_t size) {
    if (offset < bytes_.size())
        std::fill_n(&bytes_[offset], std::min(size, bytes_.size() - offset), 0);
    addresses_.erase(addresses_.lower_bound(offset), addresses_.lower_bound(offset + size));
}

void ConstantWriter::write_bytes(uint64_t offset, std::span<const uint8_t> bytes) {
    if (std::all_of(bytes.begin(), bytes.end(), [](uint8_t byte) { return byte == 0; })) return;
    constexpr uint64_t most_mebibytes = 256;
    if (at_ && offset + bytes.size() > most_mebibytes << 20) {
        context_.fail(*at_, ErrorCode::limit_exceeded,
                      "this value would take more than {} MiB of the program; start from zeros, "
                      "and fill it at run time",
                      most_mebibytes);
    }
    if (bytes_.size() < offset + bytes.size()) bytes_.resize(offset + bytes.size());
    std::copy(bytes.begin(), bytes.end(), &bytes_[offset]);
}

void ConstantWriter::write(uint64_t offset, const Constant& value) {
    const uint64_t size = value.type->size;
    clear(offset, size);
    if (!value.type->is_aggregate()) {
        if (value.value.base) return void(addresses_[offset] = value.value);
        const uint64_t bits = stored_bits(value);
        return write_bytes(offset, bytes_of(bits, size));
    }
    const Data* source = as_data(value.value.base);
    if (!source) return;
    const uint64_t start = value.value.offset;
    if (start < source->bytes.size())
        write_bytes(offset,
                    source->bytes.subspan(start, std::min(size, source->bytes.size() - start)));
    auto stored =
        std::partition_point(source->addresses.begin(), source->addresses.end(),
                             [&](const StoredAddress& address) { return address.offset < start; });
    for (; stored != source->addresses.end() && stored->offset < start + size; ++stored) {
        addresses_[offset + stored->offset - start] = stored->value;
    }
}

void ConstantWriter::write_repeated(uint64_t offset, const Constant& value, uint64_t count) {
    if (!value.value.base && value.bits() == 0) return clear(offset, count * value.type->size);
    for (uint64_t index = 0; index < count; ++index)
        write(offset + index * value.type->size, value);
}

void require_constant_in_limit(const Context& context, uint64_t size, Offset at) {
    constexpr uint64_t most_mebibytes = 64;
    if (size <= most_mebibytes << 20) return;
    context.fail(at, ErrorCode::limit_exceeded,
                 "this would repeat a value over more than {} MiB of the program; fill the array "
                 "at run time",
                 most_mebibytes);
}

void ConstantWriter::fill(Data& data, const Type& type) {
    const std::span<StoredAddress> addresses =
        context_.worker.arena.array<StoredAddress>(addresses_.size());
    std::transform(addresses_.begin(), addresses_.end(), addresses.begin(),
                   [](const auto& entry) { return StoredAddress{entry.first, entry.second}; });
    data.size = type.size;
    data.alignment = type.alignment;
    data.bytes = context_.worker.arena.copy(bytes_);
    data.addresses = addresses;
}

Constant* ConstantWriter::finish(const Type* type) {
    if (bytes_.empty() && addresses_.empty()) return zero_constant(context_, type);
    Data* data = context_.make<Data>();
    fill(*data, *type);
    return context_.make<Constant>(type, Address{data});
}

}  // namespace bc::frontend
