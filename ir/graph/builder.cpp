#include "ir/graph/builder.h"

#include <algorithm>
#include <array>
#include <bit>

#include "support/bits.h"

namespace bc::ir {
namespace {

constexpr size_t max_check_operands = 3;

}  // namespace

void Builder::begin_function(const Signature& signature) {
    const SourcePosition start = position();
    begin();
    set_position(start);
    graph_.layout = convention_.lay_out(signature, graph_.parts);
    result_ = signature.result;
    result_.leaves = {};

    const std::span<const Part> parts = graph_.arguments(graph_.layout);
    part_values_.clear();
    for (const Part& part : parts) {
        const auto index = static_cast<int64_t>(part_values_.size());
        part_values_.push_back(append_immediate(Op::parameter, part.type, index));
    }

    parameters_.assign(signature.parameters.size(), {});
    for (size_t i = 0; i < parts.size(); ++i) {
        if (parts[i].kind == PartKind::result_address) {
            result_address_ = part_values_[i];
            continue;
        }
        const Shape& shape = signature.parameters[parts[i].parameter];
        Value& parameter = parameters_[parts[i].parameter];
        if (parts[i].kind == PartKind::piece) {
            if (!parameter) parameter = stack_slot(shape.size, shape.alignment);
            store_piece(parts[i], parameter, part_values_[i]);
        } else {
            parameter = receive_scalar(part_values_[i], shape.is_scalar() ? shape.type : Type::i64);
        }
    }
    // An empty aggregate does not travel, but still has an address.
    for (size_t i = 0; i < parameters_.size(); ++i) {
        const Shape& shape = signature.parameters[i];
        if (!parameters_[i]) parameters_[i] = stack_slot(shape.size, shape.alignment);
    }
}

void Builder::ret(Value result) {
    const std::span<const Part> arguments = graph_.arguments(graph_.layout);
    if (!arguments.empty() && arguments.front().kind == PartKind::result_address) {
        copy(result_address_, result, result_.size);
        result = result_address_;
    }
    part_values_.clear();
    for (const Part& part : graph_.results(graph_.layout)) {
        part_values_.push_back(pass(part, result_, result));
    }
    return_parts(part_values_);
}

Value Builder::call(Value callee, const Signature& signature, std::span<const Value> arguments,
                    Value result_address) {
    const CallLayout layout = convention_.lay_out(signature, graph_.parts);
    part_values_.assign(1, callee);
    for (const Part& part : graph_.arguments(layout)) {
        part_values_.push_back(
            part.kind == PartKind::result_address
                ? result_address
                : pass(part, signature.parameters[part.parameter], arguments[part.parameter]));
    }
    const NodeId call = append_list(Op::call, part_values_, graph_.calls.add(layout).index());

    const std::span<const Part> results = graph_.results(layout);
    for (size_t i = 0; i < results.size(); ++i) {
        append_immediate(Op::result, results[i].type, static_cast<int64_t>(i), call);
    }
    const auto result = [&](size_t index) { return Value(call.index() + 1 + index); };
    if (signature.result.is_scalar()) return receive_scalar(result(0), signature.result.type);
    for (size_t i = 0; i < results.size(); ++i) {
        if (results[i].kind == PartKind::piece) store_piece(results[i], result_address, result(i));
    }
    return {};
}

Value Builder::pass(const Part& part, const Shape& shape, Value argument) {
    switch (part.kind) {
        case PartKind::scalar:
            if (part.type == type_of(argument)) return argument;
            if (is_float(shape.type)) return bitcast(argument, part.type);
            return resize_integer(argument, shape.sign, part.type);
        case PartKind::piece: return load_piece(part, argument);
        case PartKind::reference: {
            const Value temporary = stack_slot(shape.size, std::max(shape.alignment, 16U));
            copy(temporary, argument, shape.size);
            return temporary;
        }
        default: return argument;
    }
}

Value Builder::receive_scalar(Value part, Type type) {
    return type_of(part) == type ? part : append(Op::truncate, type, part);
}

// A piece such as one of three bytes is put together from exact loads.
Value Builder::load_piece(const Part& part, Value address) {
    if (part.size == size_of(part.type)) return load(part.type, address, part.offset);
    const Type whole = integer_of_size(size_of(part.type));
    Value piece;
    for (uint32_t done = 0; done < part.size;) {
        const uint32_t size = std::bit_floor(part.size - done);
        const Value loaded = load(integer_of_size(size), address, part.offset + done);
        const Value bits = append(Op::zero_extend, whole, loaded);
        piece = piece ? binary(Op::bit_or, piece,
                               binary(Op::shl, bits, constant(whole, uint64_t{done} * 8)))
                      : bits;
        done += size;
    }
    return whole == part.type ? piece : bitcast(piece, part.type);
}

void Builder::store_piece(const Part& part, Value address, Value piece) {
    if (part.size == size_of(part.type)) return store(address, piece, part.offset);
    const Type whole = integer_of_size(size_of(part.type));
    if (whole != part.type) piece = bitcast(piece, whole);
    for (uint32_t done = 0; done < part.size;) {
        const uint32_t size = std::bit_floor(part.size - done);
        const Value bits =
            done == 0 ? piece : binary(Op::lshr, piece, constant(whole, uint64_t{done} * 8));
        store(address, append(Op::truncate, integer_of_size(size), bits), part.offset + done);
        done += size;
    }
}

Value Builder::float_constant(Type type, double value) {
    if (type == Type::f64) return constant(type, std::bit_cast<uint64_t>(value));
    return constant(type, std::bit_cast<uint32_t>(static_cast<float>(value)));
}

Value Builder::offset_address(Value address, int64_t offset) {
    if (offset == 0) return address;
    return binary(Op::add, address, constant(Type::i64, static_cast<uint64_t>(offset)));
}

Value Builder::convert(Value value, Sign from_sign, Type to, Sign to_sign) {
    const Type from = type_of(value);
    if (is_float(from)) {
        if (is_integer(to)) return float_to_integer(value, to, to_sign);
        return from == to ? value : append(Op::float_resize, to, value);
    }
    if (is_integer(to)) return resize_integer(value, from_sign, to);
    if (from_sign == Sign::is_unsigned && from == Type::i64) {
        return append(Op::unsigned_to_float, to, value);
    }
    const bool fits_i32 = from < Type::i32 || (from == Type::i32 && from_sign == Sign::is_signed);
    const Value wide = resize_integer(value, from_sign, fits_i32 ? Type::i32 : Type::i64);
    return append(Op::signed_to_float, to, wide);
}

Value Builder::resize_integer(Value value, Sign sign, Type to) {
    const Type from = type_of(value);
    if (from == to) return value;
    if (const auto known = graph_.constant_of(value)) {
        const auto bits = static_cast<uint64_t>(*known);
        return constant(to, sign == Sign::is_signed ? bits : zero_extend(bits, bits_of(from)));
    }
    if (to < from) return append(Op::truncate, to, value);
    return append(sign == Sign::is_signed ? Op::sign_extend : Op::zero_extend, to, value);
}

// Types that no operation converts to are clamped in a wider one.
Value Builder::float_to_integer(Value value, Type to, Sign sign) {
    const bool has_sign = sign == Sign::is_signed;
    if (has_sign && to >= Type::i32) return append(Op::float_to_signed, to, value);
    if (to == Type::i64) return append(Op::float_to_unsigned, to, value);

    const Type wide = to == Type::i32 ? Type::i64 : Type::i32;
    const uint64_t largest = (uint64_t{1} << (bits_of(to) - (has_sign ? 1 : 0))) - 1;
    const Value high = constant(wide, largest);
    const Value low = constant(wide, has_sign ? ~largest : 0);
    Value result = append(Op::float_to_signed, wide, value);
    result = select(compare(Condition::sgt, result, high), high, result);
    result = select(compare(Condition::slt, result, low), low, result);
    return append(Op::truncate, to, result);
}

void Builder::copy(Value to, Value from, uint64_t size) {
    if (size != 0) append_immediate(Op::copy, Type::none, static_cast<int64_t>(size), to, from);
}

void Builder::zero(Value address, uint64_t size) {
    if (size != 0) append_immediate(Op::zero, Type::none, static_cast<int64_t>(size), address);
}

void Builder::fail_if(Value condition, SymbolId handler, std::span<const Value> operands) {
    std::array<Value, 1 + max_check_operands> inputs = {condition};
    for (size_t i = 0; i < operands.size(); ++i) inputs.at(i + 1) = operands[i];
    append_list(Op::fail_if, std::span(inputs).first(operands.size() + 1), handler.index());
}

}  // namespace bc::ir
